// The number-theoretic transform mod a prime just below 2^62, with Harvey's lazy butterflies.
#pragma once

#include "arithmetic/limbs.hpp"
#include "runtime/buffer.hpp"

namespace christol {

class Transform {
 public:
  static constexpr size_t max_length = size_t{1} << 30;
  static constexpr size_t bits = 61;  // that each prime has at least

  // The greatest primes that have transforms of every length.
  static std::vector<u64> primes(size_t count);

  // For all powers of two up to `length`.
  Transform(u64 prime, size_t length, Control& control);

  const u64 prime;
  const Limbs<1> field;

  // Entries are below four times the prime, and come out in an order that only `backward` knows.
  void forward(u64* x, size_t length) const { forward(x, length, 0); }

  // From reduced entries to `length` times what was transformed, below twice the prime.
  void backward(u64* x, size_t length) const { backward(x, length, 0); }

 private:
  struct Root {
    u64 value, quotient;  // value * 2^64 / prime
  };

  void forward(u64* x, size_t length, size_t node) const;
  void backward(u64* x, size_t length, size_t node) const;

  Buffer<Root> roots_, inverses_;  // node i splits x^(2h) - roots[i]^2 into the nodes 2i and 2i + 1
};

}  // namespace christol
