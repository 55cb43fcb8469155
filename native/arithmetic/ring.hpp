// Scalar arithmetic in Z/q, for q = p^alpha below 2^62.
#pragma once

#include <utility>
#include <vector>

#include "runtime/base.hpp"

namespace christol {

// Division by one fixed power of a prime, as a shift or a product with its inverse mod 2^64.
class ExactDivisor {
 public:
  explicit ExactDivisor(u64 d) : shift_(__builtin_ctzll(d)), largest_(~u64{0} / (d >> shift_)) {
    const u64 odd = d >> shift_;
    for (int i = 0; i < 6; ++i) inverse_ *= 2 - odd * inverse_;
  }
  template <class Word>
  bool divides(Word x) const {
    const Word low = static_cast<Word>((u64{1} << shift_) - 1);
    const Word largest = static_cast<Word>(largest_ >> (64 - 8 * sizeof(Word)));
    return ((x & low) == 0) & (x * static_cast<Word>(inverse_) <= largest);
  }
  template <class Word>
  Word quotient(Word multiple) const {
    return (multiple >> shift_) * static_cast<Word>(inverse_);
  }

 private:
  int shift_;
  u64 largest_, inverse_ = 1;
};

// The remainder by one fixed number, by Barrett's method.
class Reducer {
 public:
  explicit Reducer(u64 m) : m_(m), reciprocal_(~u64{0} / m) {}
  u64 reduce(u64 x) const {
    const u64 r = x - static_cast<u64>(u128{x} * reciprocal_ >> 64) * m_;
    return r >= m_ ? r - m_ : r;
  }

 private:
  u64 m_, reciprocal_;
};

class Ring {
 public:
  u64 p, q = 1;
  int alpha;

  Ring(u64 prime, int exponent) : p(prime), alpha(exponent) {
    require(p >= 2 && alpha >= 1, "the modulus must be a prime power");
    require(p == 2 || p % 2 == 1, "p must be prime");
    for (int i = 0; i <= alpha; ++i) {
      powers_.push_back(q);
      divisors_.emplace_back(q);
      if (i == alpha) break;
      require(u128{q} * p < u128{1} << 62, "the modulus must be below 2^62");
      q *= p;
    }
    reducer_ = Reducer(q);
  }

  // Whether the vector kernel can keep residues in 32-bit words.
  bool narrow() const { return q <= u64{1} << (p == 2 ? 32 : 30); }
  u64 power(int e) const { return powers_[e]; }
  const ExactDivisor& divisor(int e) const { return divisors_[e]; }

  u64 reduce(u64 x) const { return reducer_.reduce(x); }
  u64 add(u64 a, u64 b) const { return a + b >= q ? a + b - q : a + b; }
  u64 neg(u64 a) const { return a ? q - a : 0; }
  u64 mul(u64 a, u64 b) const {
    if (p == 2) return a * b & (q - 1);
    return q >> 32 ? static_cast<u64>(u128{a} * b % q) : reduce(a * b);
  }

  // The exponent of p in x, or `cap` if that is less.
  int valuation(u64 x, int cap) const {
    if (p == 2) return __builtin_ctzll(x | u64{1} << cap);
    int v = 0;
    while (v < cap && divisors_[v + 1].divides(x)) ++v;
    return v;
  }

  u64 inverse(u64 unit) const {
    i64 a = static_cast<i64>(unit), b = static_cast<i64>(q), s = 1, t = 0;
    while (b) {
      const i64 k = a / b;
      a = std::exchange(b, a - k * b);
      s = std::exchange(t, s - k * t);
    }
    require(a == 1, "not a unit");
    return static_cast<u64>(s < 0 ? s + static_cast<i64>(q) : s);
  }

 private:
  Reducer reducer_{1};
  std::vector<u64> powers_;
  std::vector<ExactDivisor> divisors_;
};

// Calls f with a value of the narrowest word that holds the ring's residues.
template <class F>
auto with_word(const Ring& ring, F&& f) {
  return ring.narrow() ? f(u32{}) : f(u64{});
}

}  // namespace christol
