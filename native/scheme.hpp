// A linear scheme on the group of vectors x with x[i] in Z/p^(e[i]), and its value at an index.
#pragma once

#include <algorithm>
#include <span>

#include "team.hpp"

namespace christol {

// a(n) = u * M[n_0] * M[n_1] * ... * v. Column j of each matrix is reduced mod p^(e[j]).
struct Scheme {
  Ring ring;
  std::vector<int> exponents;
  std::span<const u64> initial, matrices, final;
  size_t letters;

  size_t rank() const { return exponents.size(); }
  u64 entry(size_t letter, size_t i, size_t j) const { return matrices[(letter * rank() + i) * rank() + j]; }

  void validate() const {
    const size_t r = rank();
    require(letters >= 2 && initial.size() == r && final.size() == r && matrices.size() == letters * r * r,
            "the shapes do not agree");
    for (size_t i = 0; i < r; ++i) {
      require(exponents[i] >= 1 && exponents[i] <= ring.alpha, "an exponent is out of range");
      require(initial[i] < ring.power(exponents[i]) && final[i] < ring.q, "an entry is not reduced");
    }
    for (size_t at = 0; at < matrices.size(); at += r)
      for (size_t j = 0; j < r; ++j)
        require(matrices[at + j] < ring.power(exponents[j]), "an entry is not reduced");
  }
};

// Reads letters one by one. Entries are kept mod q: the excess over p^(e[i]) never reaches an output.
class Walker {
 public:
  explicit Walker(const Scheme& scheme) : scheme_(scheme), x_(scheme.rank()), next_(scheme.rank()) {}

  void restart() { std::ranges::copy(scheme_.initial, x_.begin()); }
  void read(size_t letter) {
    const size_t r = x_.size();
    for (size_t j = 0; j < r; ++j) next_[j] = product(scheme_.matrices.data() + letter * r * r + j, r);
    x_.swap(next_);
  }
  u64 output() const { return product(scheme_.final.data(), 1); }

 private:
  u64 product(const u64* column, size_t stride) const {
    const Ring& ring = scheme_.ring;
    u64 sum = 0;
    if (ring.p == 2 || (ring.q < 1 << 27 && x_.size() < 1024)) {
      for (size_t i = 0; i < x_.size(); ++i) sum += x_[i] * column[i * stride];
      return ring.reduce(sum);
    }
    for (size_t i = 0; i < x_.size(); ++i) sum = ring.add(sum, ring.mul(x_[i], column[i * stride]));
    return sum;
  }

  const Scheme& scheme_;
  std::vector<u64> x_, next_;
};

inline u64 value_of_word(const Scheme& scheme, std::span<const i64> word, Control& control) {
  Walker walker(scheme);
  walker.restart();
  for (size_t i = 0; i < word.size(); ++i) {
    require(word[i] >= 0 && static_cast<size_t>(word[i]) < scheme.letters, "a letter is out of range");
    walker.read(static_cast<size_t>(word[i]));
    if (i % 1024 == 0) control.progress("digits", i, word.size());
  }
  return walker.output();
}

// Calls read(letter) for each letter of a tuple of indices, least significant first.
class Speller {
 public:
  Speller(u64 base, size_t arity, size_t letters) : base_(base), reciprocal_(~u64{0} / base), arity_(arity) {
    u128 count = 1;
    require(base >= 2 && arity >= 1 && arity <= 32, "the base or the number of indices is out of range");
    for (size_t j = 0; j < arity && count <= letters; ++j) count *= base;
    require(count == letters, "the alphabet does not match the indices");
  }

  template <class Read>
  void spell(const u64* indices, Read&& read) const {
    u64 rest[32], any = 0;
    for (size_t j = 0; j < arity_; ++j) any |= rest[j] = indices[j];
    while (any) {
      size_t letter = 0;
      any = 0;
      for (size_t j = 0; j < arity_; ++j) {
        u64 high = static_cast<u64>(u128{rest[j]} * reciprocal_ >> 64);
        high += rest[j] - high * base_ >= base_;
        letter = letter * base_ + (rest[j] - high * base_);
        any |= rest[j] = high;
      }
      read(letter);
    }
  }

 private:
  const u64 base_, reciprocal_;
  const size_t arity_;
};

// Calls task(first, end) on consecutive blocks of [0, count), in parallel.
template <class Task>
void in_blocks(size_t count, size_t block, double work_each, Control& control, Task&& task) {
  Team(control).run((count + block - 1) / block, double(count) * work_each, [&](size_t i, size_t) {
    task(i * block, std::min(count, (i + 1) * block));
    control.poll();
  });
}

inline void scheme_values(const Scheme& scheme, std::span<const u64> indices, size_t arity, i64* values,
                          Control& control) {
  const Speller speller(scheme.ring.p, arity, scheme.letters);
  in_blocks(indices.size() / arity, 256, 200, control, [&](size_t first, size_t end) {
    Walker walker(scheme);
    for (size_t i = first; i < end; ++i) {
      walker.restart();
      speller.spell(&indices[i * arity], [&](size_t letter) { walker.read(letter); });
      values[i] = static_cast<i64>(walker.output());
    }
  });
}

}  // namespace christol
