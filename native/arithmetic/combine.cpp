#include "arithmetic/combine.hpp"

#include <algorithm>
#include <bit>
#include <cstdlib>
#include <cstring>

#include "arithmetic/wide_words.hpp"

#define ALWAYS_INLINE inline __attribute__((always_inline))
#define UNROLLED(u) _Pragma("GCC unroll 4") for (int u = 0; u < U; ++u)

namespace christol {
namespace {

// How a sum is brought below q. In each, the sum itself is exact mod 2^32 (or 2^64). Floating
// point only estimates the quotient, to within 1, and integer steps correct it.
enum class Mode {
  mask,   // q is a power of 2
  light,  // the sum fits 31 bits and the quotient 20, so a float is enough
  heavy,  // the quotient of a group of terms fits 31 bits, and is estimated in doubles
};

template <class Word>
struct Job {
  Word* out;
  const Word *seed, *in;
  std::span<const Term> terms;
  std::span<const Run> runs;
  u64 q;
  Mode mode;
  size_t group;
};

struct Products {
  u32* x;
  const u32* y;
  size_t length;
  u32 q;  // odd
};

template <class T, int N>
struct VectorOf {
  typedef T type __attribute__((vector_size(N * sizeof(T))));
};

ALWAYS_INLINE i32 centred(u64 c, u64 q) { return static_cast<i32>(c > q / 2 ? c - q : c); }

template <class Word, int N>
struct Lanes {
  using Vector = typename VectorOf<Word, N>::type;
  using Signed = typename VectorOf<i32, N>::type;
  using Floats = typename VectorOf<float, N>::type;

  // N words as doubles. One vector of them would not fit a register, and compilers then go through
  // memory. So each 64-bit lane gives a word to each of two vectors, as the low bits of a large double.
  struct Doubles {
    using Half = typename VectorOf<double, N / 2>::type;
    using Pairs = typename VectorOf<u64, N / 2>::type;
    static constexpr double large = 0x1.8p52;
    static constexpr u64 large_bits = std::bit_cast<u64>(large), low_word = 0xFFFFFFFF;
    Half low, high;

    static ALWAYS_INLINE Doubles of(const Vector& x) {
      return {(Half)(((Pairs)x & low_word) | large_bits) - large,
              (Half)((Pairs)x >> 32 | large_bits) - large};
    }
    ALWAYS_INLINE void add(const Doubles& x, double c) { low += x.low * c, high += x.high * c; }
    ALWAYS_INLINE void multiply(const Doubles& x) { low *= x.low, high *= x.high; }
    ALWAYS_INLINE Signed rounded_times(double c) const {
      return (Signed)(((Pairs)(low * c + large) & low_word) | (Pairs)(high * c + large) << 32);
    }
  };

  // Takes sum - quotient * q from (-2q, 2q) to [0, q).
  static ALWAYS_INLINE void settle(Vector& sum, const Signed& quotient, u32 q) {
    const i32 m = static_cast<i32>(q);
    Signed r = (Signed)(sum - (Vector)quotient * q);
    r += (r >> 31) & (2 * m);
    r -= m;
    sum = (Vector)(r + ((r >> 31) & m));
  }

  // U vectors at a time, so that each coefficient is prepared once for all of them.
  template <Mode mode, int U>
  static ALWAYS_INLINE void sums_at(Vector (&sums)[U], i64 i, const Job<Word>& job, double reciprocal) {
    Vector x;
    UNROLLED (u) {
      sums[u] = Vector{};
      if (job.seed) std::memcpy(&sums[u], job.seed + i + u * N, sizeof x);
    }
    if constexpr (mode == Mode::heavy) {
      for (size_t first = 0; first < job.terms.size(); first += job.group) {
        Doubles estimates[U];
        UNROLLED (u) estimates[u] = Doubles::of(sums[u]);
        for (const Term& term : job.terms.subspan(first, std::min(job.group, job.terms.size() - first))) {
          const i32 c = centred(term.c, job.q);
          UNROLLED (u) {
            std::memcpy(&x, job.in + i + u * N + term.offset, sizeof x);
            sums[u] += x * static_cast<u32>(c);
            estimates[u].add(Doubles::of(x), c);
          }
        }
        UNROLLED (u) settle(sums[u], estimates[u].rounded_times(reciprocal), u32(job.q));
      }
    } else {
      for (const Term& term : job.terms) {
        const Word* in = job.in + i + term.offset;
        if (U > 1 && term.c == 1) {
          UNROLLED (u) std::memcpy(&x, in + u * N, sizeof x), sums[u] += x;
        } else if (U > 1 && term.c == job.q - 1) {
          UNROLLED (u) std::memcpy(&x, in + u * N, sizeof x), sums[u] -= x;
        } else {
          const Word c = mode == Mode::mask ? Word(term.c) : Word(centred(term.c, job.q));
          UNROLLED (u) std::memcpy(&x, in + u * N, sizeof x), sums[u] += x * c;
        }
      }
      UNROLLED (u) {
        if constexpr (mode == Mode::mask) {
          sums[u] &= static_cast<Word>(job.q - 1);
        } else {
          const Floats estimate = __builtin_convertvector((Signed)sums[u], Floats) * float(reciprocal);
          settle(sums[u], __builtin_convertvector(estimate, Signed), static_cast<u32>(job.q));
        }
      }
    }
  }

  template <Mode mode>
  static ALWAYS_INLINE void run_in(const Job<Word> job) {
    constexpr int U = 4;
    const double reciprocal = 1.0 / static_cast<double>(job.q);
    Word ones_then_zeros[2 * N] = {};
    std::fill_n(ones_then_zeros, N, ~Word{0});
    for (const Run run : job.runs) {
      i64 i = run.start;
      const i64 end = run.start + run.length;
      for (Vector sums[U]; U > 1 && i + U * N <= end; i += U * N) {
        sums_at<mode>(sums, i, job, reciprocal);
        UNROLLED (u) std::memcpy(job.out + i + u * N, &sums[u], sizeof(Vector));
      }
      for (Vector sum[1]; i < end; i += N) {
        sums_at<mode>(sum, i, job, reciprocal);
        if (end - i < N) {
          Vector inside, old;
          std::memcpy(&inside, ones_then_zeros + N - (end - i), sizeof inside);
          std::memcpy(&old, job.out + i, sizeof old);
          sum[0] = (sum[0] & inside) | (old & ~inside);
        }
        std::memcpy(job.out + i, sum, sizeof sum);
      }
    }
  }

  static ALWAYS_INLINE void run(const Job<Word>& job) {
    if constexpr (sizeof(Word) == 4) {
      if (job.mode == Mode::light) return run_in<Mode::light>(job);
      if (job.mode == Mode::heavy) return run_in<Mode::heavy>(job);
    }
    run_in<Mode::mask>(job);
  }

  static ALWAYS_INLINE void run(const Products job) {
    const double reciprocal = 1.0 / job.q;
    for (size_t i = 0; i < job.length; i += N) {
      Vector x, y;
      std::memcpy(&x, job.x + i, sizeof x);
      std::memcpy(&y, job.y + i, sizeof y);
      Doubles estimate = Doubles::of(x);
      estimate.multiply(Doubles::of(y));
      x *= y;
      settle(x, estimate.rounded_times(reciprocal), job.q);
      std::memcpy(job.x + i, &x, sizeof x);
    }
  }
};

template <class Word, class Task>
void run_portable(const Task& job) {
  Lanes<Word, 16 / sizeof(Word)>::run(job);
}

#ifdef __x86_64__
template <class Word, class Task>
__attribute__((target("avx2,fma"))) void run_avx2(const Task& job) {
  Lanes<Word, 32 / sizeof(Word)>::run(job);
}

template <class Word, class Task>
__attribute__((target("avx512f,avx512dq"))) void run_avx512(const Task& job) {
  Lanes<Word, 64 / sizeof(Word)>::run(job);
}
#endif

template <class Word, class Task>
void dispatch(const Task& job) {
#ifdef __x86_64__
  static const auto chosen = instruction_set() == "avx512" ? run_avx512<Word, Task>
                             : instruction_set() == "avx2" ? run_avx2<Word, Task>
                                                           : run_portable<Word, Task>;
  chosen(job);
#else
  run_portable<Word>(job);
#endif
}

}  // namespace

const std::string& instruction_set() {
  static const std::string name = [] {
#ifdef __x86_64__
    const char* variable = std::getenv("CHRISTOL_VECTORS");
    const std::string most = variable ? variable : "";
    if (most == "portable" || !__builtin_cpu_supports("bmi2")) return "portable";
    if (most != "avx2" && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
        __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512bw"))
      return "avx512";
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) return "avx2";
#endif
    return "portable";
  }();
  return name;
}

void combine(const Ring& ring, u32* out, const u32* seed, const u32* in, std::span<const Term> terms,
             std::span<const Run> runs) {
  Job<u32> job{out, seed, in, terms, runs, ring.q, Mode::mask, terms.size()};
  if (ring.p != 2) {
    u64 weight = 1;
    for (const Term& term : terms) weight += std::min(term.c, ring.q - term.c);
    job.mode = weight < u64{1} << 20 && weight * ring.q < u64{1} << 31 ? Mode::light : Mode::heavy;
    if (weight >= u64{1} << 30) job.group = (u64{1} << 31) / ring.q;
  }
  dispatch<u32>(job);
}

void combine(const Ring& ring, u64* out, const u64* seed, const u64* in, std::span<const Term> terms,
             std::span<const Run> runs) {
  if (ring.p == 2) return dispatch<u64>(Job<u64>{out, seed, in, terms, runs, ring.q, Mode::mask, 0});
  combine_wide(ring.q, out, seed, in, terms, runs);
}

void multiply(const Ring& ring, u32* x, const u32* y, size_t length) {
  if (ring.p != 2) return dispatch<u32>(Products{x, y, length, static_cast<u32>(ring.q)});
  const u32 mask = static_cast<u32>(ring.q - 1);
  for (size_t i = 0; i < length; ++i) x[i] = x[i] * y[i] & mask;
}

}  // namespace christol
