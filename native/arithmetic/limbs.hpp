// Arithmetic mod an odd number of several words, in Montgomery's form x * 2^(64 * size).
#pragma once

#include <algorithm>
#include <array>
#include <span>
#include <vector>

#include "runtime/base.hpp"

namespace christol {

// A number has N limbs, or, for N = 0, as many as are fixed at run time. The modulus leaves two bits free.
template <size_t N>
class Limbs {
 public:
  static constexpr size_t most = N ? N : 512;
  using Number = std::array<u64, most>;

  explicit Limbs(std::span<const u64> modulus) : size_(modulus.size()) {
    require(
        size_ >= 1 && size_ <= most && size() == size_ && modulus[0] % 2 == 1 && modulus.back() >> 62 == 0,
        "the modulus must be odd, and leave two bits of its limbs free");
    std::ranges::copy(modulus, q_.begin());
    for (int i = 0; i < 6; ++i) inverse_ *= 2 + q_[0] * inverse_;
    square_[0] = 1;
    require(is_reduced(square_.data()), "the modulus must be above 1");
    for (size_t bit = 0; bit < 128 * size(); ++bit) {
      if (bit == 64 * size()) one_ = square_;
      add(square_.data(), square_.data(), square_.data());
    }
  }

  size_t size() const { return N ? N : size_; }
  const u64* one() const { return one_.data(); }
  size_t bits() const {
    size_t top = size() - 1;
    while (!q_[top]) --top;
    return 64 * top + 64 - size_t(__builtin_clzll(q_[top]));
  }

  bool is_reduced(const u64* a) const {
    for (size_t i = size(); i-- > 0;)
      if (a[i] != q_[i]) return a[i] < q_[i];
    return false;
  }
  void copy(u64* out, const u64* a) const {
    for (size_t i = 0; i < size(); ++i) out[i] = a[i];
  }

  void add(u64* out, const u64* a, const u64* b) const {
    Number sum;
    u128 carry = 0;
    for (size_t i = 0; i < size(); ++i, carry >>= 64) sum[i] = static_cast<u64>(carry += u128{a[i]} + b[i]);
    settle(out, sum.data());
  }
  void subtract(u64* out, const u64* a, const u64* b) const {
    Number opposite;
    difference(opposite.data(), q_.data(), b);
    add(out, a, opposite.data());
  }

  // The sum of `count` products, whose factors lie the given numbers of words apart. Only the second
  // factors need be reduced, and if the first are not, there is just one product.
  void dot(u64* out, const u64* a, size_t a_step, const u64* b, size_t b_step, size_t count) const {
    Number total, part;
    for (size_t first = 0; first < count; first += 4) {
      short_dot(first ? part.data() : total.data(), a + first * a_step, a_step, b + first * b_step, b_step,
                std::min<size_t>(4, count - first));
      if (first) add(total.data(), total.data(), part.data());
    }
    for (size_t i = 0; i < size(); ++i) out[i] = count ? total[i] : 0;
  }
  void multiply(u64* out, const u64* a, const u64* b) const { short_dot(out, a, 0, b, 0, 1); }

  // The same for first factors of one word each, below 2^62.
  void dot_with_words(u64* out, const u64* words, const u64* b, size_t count) const {
    Number total = widened(0), part;
    for (size_t first = 0, most_at_once = size() > 1 ? count : 4; first < count; first += most_at_once) {
      const size_t end = std::min(count, first + most_at_once);
      reduce_columns(part.data(), [&](size_t column, auto&& take) {
        for (size_t t = first; t < end && column < size(); ++t) take(words[t], b[t * size() + column]);
      });
      add(total.data(), total.data(), part.data());
    }
    copy(out, total.data());
  }

  void enter(u64* out, const u64* plain) const { multiply(out, plain, square_.data()); }
  void enter(u64* out, u64 word) const { multiply(out, widened(word).data(), square_.data()); }
  void leave(u64* out, const u64* a) const { multiply(out, widened(1).data(), a); }

  // The inverse of a unit, from its inverse mod p by Newton's iteration. The modulus is a power of p.
  void lift_inverse(u64* out, const u64* unit, u64 inverse_mod_p) const {
    Number error, change;
    enter(out, inverse_mod_p);
    for (size_t known = 1; known < bits(); known *= 2) {
      multiply(error.data(), out, unit);
      subtract(error.data(), one(), error.data());
      multiply(change.data(), out, error.data());
      add(out, out, change.data());
    }
  }

 private:
  Number widened(u64 word) const {
    Number number;
    for (size_t i = 0; i < size(); ++i) number[i] = i ? 0 : word;
    return number;
  }

  // True if b is greater.
  bool difference(u64* out, const u64* a, const u64* b) const {
    u64 borrow = 0;
    for (size_t i = 0; i < size(); ++i) {
      const u128 d = u128{a[i]} - b[i] - borrow;
      out[i] = static_cast<u64>(d), borrow = static_cast<u64>(d >> 64) & 1;
    }
    return borrow;
  }

  // Reduces a number below twice the modulus.
  void settle(u64* out, const u64* a) const {
    if constexpr (N == 1) {
      out[0] = std::min(a[0], a[0] - q_[0]);
    } else {
      Number less;
      const u64 keep = -u64{difference(less.data(), a, q_.data())};
      for (size_t i = 0; i < size(); ++i) out[i] = (a[i] & keep) | (less[i] & ~keep);
    }
  }

  void short_dot(u64* out, const u64* a, size_t a_step, const u64* b, size_t b_step, size_t count) const {
    reduce_columns(out, [&](size_t column, auto&& take) {
      const size_t first = column < size() ? 0 : column - size() + 1, end = std::min(column + 1, size());
      for (size_t t = 0; t < count; ++t)
        for (size_t i = first; i < end; ++i) take(a[t * a_step + i], b[t * b_step + column - i]);
    });
  }

  // Sums products column by column, with the multiple of the modulus that clears the low half. They come to
  // less than the modulus times 2^(64 * size).
  template <class Products>
  void reduce_columns(u64* out, Products&& products) const {
    Number clearing, high;
    u128 sum = 0;
    u64 overflow = 0;
    const auto take = [&](u64 x, u64 y) { overflow += __builtin_add_overflow(sum, u128{x} * y, &sum); };
    const size_t columns = 2 * size();
#pragma GCC unroll 8
    for (size_t column = 0; column < columns; ++column) {
      products(column, take);
      for (size_t i = column < size() ? 0 : column - size() + 1; i < std::min(column, size()); ++i)
        take(clearing[i], q_[column - i]);
      if (column < size())
        take(clearing[column] = static_cast<u64>(sum) * inverse_, q_[0]);
      else
        high[column - size()] = static_cast<u64>(sum);
      sum = sum >> 64 | u128{overflow} << 64, overflow = 0;
    }
    settle(out, high.data());
  }

  size_t size_;
  Number q_{}, one_{}, square_{};
  u64 inverse_ = ~u64{0};  // of minus the modulus, mod 2^64
};

// Polynomials at consecutive integers, by their tables of differences.
template <size_t N>
class Differences {
 public:
  // The coefficients are in Montgomery's form, as [polynomial][power][limb].
  Differences(const Limbs<N>& ring, std::span<const u64> coefficients, size_t count)
      : ring_(ring),
        coefficients_(coefficients),
        row_(count * ring.size()),
        length_(coefficients.size() / row_),
        table_(coefficients.size()) {}

  const u64* values() const { return table_.data(); }

  void move_to(u64 n) {
    const size_t w = ring_.size();
    typename Limbs<N>::Number x;
    for (size_t i = 0; i < length_; ++i) {
      ring_.enter(x.data(), n + i);
      for (size_t at = 0; at < row_; at += w) {
        u64* value = &table_[i * row_ + at];
        std::fill_n(value, w, 0);
        for (size_t power = length_; power-- > 0;) {
          ring_.multiply(value, value, x.data());
          ring_.add(value, value, &coefficients_[at * length_ + power * w]);
        }
      }
    }
    for (size_t order = 1; order < length_; ++order)
      for (size_t at = table_.size(); at > order * row_; at -= w)
        ring_.subtract(&table_[at - w], &table_[at - w], &table_[at - w - row_]);
  }

  void advance() {
    const Limbs<N>& ring = ring_;
    u64* __restrict table = table_.data();
    for (size_t at = 0, row = row_, end = table_.size() - row; at < end; at += ring.size())
      ring.add(table + at, table + at, table + at + row);
  }

 private:
  const Limbs<N>& ring_;
  const std::span<const u64> coefficients_;
  const size_t row_, length_;
  std::vector<u64> table_;
};

template <size_t N>
std::vector<u64> entered(const Limbs<N>& ring, std::span<const u64> plain) {
  std::vector<u64> numbers(plain.size());
  for (size_t at = 0; at < plain.size(); at += ring.size()) {
    require(ring.is_reduced(&plain[at]), "an entry is not reduced");
    ring.enter(&numbers[at], &plain[at]);
  }
  return numbers;
}

}  // namespace christol
