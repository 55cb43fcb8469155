// The one vector kernel: out[i] = seed[i] + sum of c * in[i + offset], mod q.
//
// Series division, elimination and the search's matrix products are all this loop.
#pragma once

#include <span>
#include <string>

#include "arithmetic/ring.hpp"

namespace christol {

struct Term {
  i64 offset;
  u64 c;  // below q
};

struct Run {
  i64 start, length;
};

// Runs are done in order, so one may read what an earlier one wrote, but not itself. A null
// seed is zero. Up to 15 words past a run are read, and in `out` written back unchanged.
void combine(const Ring&, u32* out, const u32* seed, const u32* in, std::span<const Term>,
             std::span<const Run>);
void combine(const Ring&, u64* out, const u64* seed, const u64* in, std::span<const Term>,
             std::span<const Run>);

template <class Word>
void combine(const Ring& ring, Word* out, const Word* seed, const Word* in, std::span<const Term> terms,
             size_t length) {
  const Run whole{0, static_cast<i64>(length)};
  combine(ring, out, seed, in, terms, std::span(&whole, 1));
}

// x[i] = x[i] * y[i] mod q. Both arrays are padded with residues to a multiple of 16 words.
void multiply(const Ring&, u32* x, const u32* y, size_t length);
void multiply(const Ring&, u64* x, const u64* y, size_t length);

// "avx512", "avx2" or "portable": the best that the processor has, unless the environment
// variable CHRISTOL_VECTORS names a lesser one.
const std::string& instruction_set();

// With the sanitizers' checks inlined too, these would take many minutes to compile.
#if defined(__x86_64__) && !defined(__SANITIZE_ADDRESS__)
#define CHRISTOL_RECOMPILES
template <class F>
__attribute__((target("avx512f,avx512dq,avx512vl,avx512bw,bmi2"), flatten)) void call_avx512(F& f) {
  f();
}

template <class F>
__attribute__((target("avx2,fma,bmi2"), flatten)) void call_avx2(F& f) {
  f();
}
#endif

// Calls f, compiled along with all that it calls for that instruction set.
template <class F>
void vectorised(F&& f) {
#ifdef CHRISTOL_RECOMPILES
  static const int level = instruction_set() == "avx512" ? 2 : instruction_set() == "avx2";
  if (level) return level == 2 ? call_avx512(f) : call_avx2(f);
#endif
  f();
}

}  // namespace christol
