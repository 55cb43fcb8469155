// Finding a first-order system lead(n) * m(n) = S(n) * m(n - 1), and stepping through it.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "arithmetic/ring.hpp"
#include "runtime/buffer.hpp"

namespace christol {

constexpr u64 trial_prime = (u64{1} << 61) - 1;

// Row i has the entries from ends[i - 1] up to ends[i], mod the trial prime.
struct SparseRows {
  std::span<const i64> ends;
  std::span<const i32> columns;
  std::span<const u64> values;
};

struct Selection {
  bool is_closed = false;
  u64 work = 0;
  std::vector<i32> masters, dependent;  // probes
  std::vector<i32> rows;                // the identities that write the dependent probes in the masters
};

// The first `targets` probes are wanted. So is successors[i] for each master i; -1 says that there is none.
Selection select_rows(const SparseRows& identities, const SparseRows& probes, std::span<const i32> successors,
                      size_t targets, size_t columns, u64 max_work, Control& control);

// Polynomials of one length, [polynomial][power of n][limb]: the entries of S row by row, lead, and any
// others.
struct Polynomials {
  std::span<const u64> coefficients;
  size_t count, length, limbs;
};

// For each count c, in rising order, S(c)...S(1) * state and then lead(c)...lead(1), as [count][entry][limb].
// The modulus is a power of the odd prime p.
void long_products(u64 p, std::span<const u64> modulus, const Polynomials& polynomials,
                   std::span<const u64> state, std::span<const u64> counts, u64* products, Control& control);

// Consecutive indices p * block + digit, at which neither denominator is a multiple of p.
struct Stretch {
  u64 block, digit, length, column;
};

// After S and lead come the rows of a matrix T, and a denominator. From m at the first index of each stretch,
// this writes T(n) * m(n) / denominator(n) at each of its indices to table[digit][...][column].
void fill_table(const Ring& ring, const Polynomials& polynomials, size_t rank,
                std::span<const Stretch> stretches, std::span<const u64> states, u64* table, size_t height,
                size_t width, Control& control);

}  // namespace christol
