// A linear scheme on the group of vectors x with x[i] in Z/p^(e[i]), and the span that it is cut down to.
#pragma once

#include <span>

#include "arithmetic/ring.hpp"
#include "runtime/buffer.hpp"

namespace christol {

// a(n) = u * M[n_0] * M[n_1] * ... * v. Column j of each matrix is reduced mod p^(e[j]).
struct Scheme {
  Ring ring;
  std::vector<int> exponents;
  std::span<const u64> initial, matrices, final;
  size_t letters;

  size_t rank() const { return exponents.size(); }
  u64 entry(size_t letter, size_t i, size_t j) const { return matrices[(letter * rank() + i) * rank() + j]; }

  void validate() const;
};

u64 value_of_word(const Scheme& scheme, std::span<const i64> word, Control& control);

void scheme_values(const Scheme& scheme, std::span<const u64> indices, size_t arity, i64* values,
                   Control& control);

// For each of `count` pairs, the product of a matrix with `inner` columns and one with `inner` rows.
Buffer<u64> matrix_products(const Ring& ring, std::span<const u64> left, std::span<const u64> right,
                            size_t count, size_t rows, size_t inner, size_t columns, Control& control);

// The start vector, the maps and a linear form, all written in a basis of the span.
struct Span {
  std::vector<int> valuations;
  std::vector<u64> start, values;
  Buffer<u64> matrices;  // [letter][from][to]
};

// The span of a row vector under matrices given as [letter][from][to].
Span span_of_matrices(const Ring& ring, std::span<const u64> start, std::span<const u64> matrices,
                      size_t letters, std::span<const u64> form, Control& control);

}  // namespace christol
