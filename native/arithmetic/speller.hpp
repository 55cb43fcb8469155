// The letters of indices.
#pragma once

#include "runtime/base.hpp"

namespace christol {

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

}  // namespace christol
