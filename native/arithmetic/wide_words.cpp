// The vector kernel on residues that need 64-bit words, for an odd modulus.
//
// Below 2^44 a sum is exact mod 2^64, and doubles estimate its quotient to within 1. Above, it is divided.

#include "arithmetic/wide_words.hpp"

#include <algorithm>
#include <bit>

namespace christol {
namespace {

constexpr u64 estimated_below = u64{1} << 44;
constexpr size_t group = 8;  // terms in one estimate: its error is below group^2 * q / 2^52
constexpr i64 piece = 128;
constexpr double large = 0x1p52;

double as_double(u64 x) { return std::bit_cast<double>(x | std::bit_cast<u64>(large)) - large; }

u64 remainder(u64 sum, double quotient, u64 q) {
  const i64 r =
      static_cast<i64>(sum - (std::bit_cast<u64>(quotient + large) ^ std::bit_cast<u64>(large)) * q);
  return static_cast<u64>(r) + (r < 0 ? q : 0);
}

void combine_piece(u64 q, u64* out, const u64* seed, const u64* in, std::span<const Term> terms, i64 length) {
  const double reciprocal = 1 / double(q);
  u64 sums[piece];
  double quotients[piece];
  for (i64 i = 0; i < length; ++i) sums[i] = seed ? seed[i] : 0;
  for (size_t first = 0; first < terms.size(); first += group) {
    for (i64 i = 0; i < length; ++i) quotients[i] = as_double(sums[i]) * reciprocal;
    for (const auto [offset, c] : terms.subspan(first, std::min(group, terms.size() - first))) {
      const double share = as_double(c) * reciprocal;
      for (i64 i = 0; i < length; ++i)
        sums[i] += c * in[offset + i], quotients[i] += share * as_double(in[offset + i]);
    }
    for (i64 i = 0; i < length; ++i) sums[i] = remainder(sums[i], quotients[i], q);
  }
  std::copy_n(sums, length, out);
}

}  // namespace

void combine_wide(u64 q, u64* out, const u64* seed, const u64* in, std::span<const Term> terms,
                  std::span<const Run> runs) {
  if (q < estimated_below)
    return vectorised([&] {
      for (const Run& run : runs)
        for (i64 i = run.start, end = i + run.length; i < end; i += piece)
          combine_piece(q, out + i, seed ? seed + i : nullptr, in + i, terms, std::min(piece, end - i));
    });
  for (const Run& run : runs) {
    for (i64 i = run.start; i < run.start + run.length; ++i) {
      u128 sum = seed ? seed[i] : 0;
      for (const Term& term : terms) {
        sum += u128{term.c} * in[i + term.offset];
        if (sum >> 127) sum %= q;
      }
      out[i] = static_cast<u64>(sum % q);
    }
  }
}

void multiply(const Ring& ring, u64* x, const u64* y, size_t length) {
  if (ring.q >= estimated_below) {
    for (size_t i = 0; i < length; ++i) x[i] = ring.mul(x[i], y[i]);
    return;
  }
  vectorised([x, y, length, q = ring.q] {
    const u64 modulus = q;
    const double reciprocal = 1 / double(q);
    for (size_t i = 0, end = length; i < end; ++i)
      x[i] = remainder(x[i] * y[i], as_double(x[i]) * as_double(y[i]) * reciprocal, modulus);
  });
}

}  // namespace christol
