// Binomial coefficients and long products mod a prime power.
#pragma once

#include <span>

#include "arithmetic/ring.hpp"
#include "runtime/control.hpp"

namespace christol {

// C(n[i], k[i]) mod q for each i, with k[i] <= n[i]. It costs one table of q entries.
void binomials(const Ring& ring, std::span<const u64> n, std::span<const u64> k, i64* values,
               Control& control);

// The product of the integers from `first` to `last`, mod q.
u64 range_product(const Ring& ring, u64 first, u64 last, Control& control);

}  // namespace christol
