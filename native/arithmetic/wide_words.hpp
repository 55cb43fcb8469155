// The part of `combine` that is for 64-bit words and an odd modulus.
#pragma once

#include "arithmetic/combine.hpp"

namespace christol {

void combine_wide(u64 q, u64* out, const u64* seed, const u64* in, std::span<const Term> terms,
                  std::span<const Run> runs);

}  // namespace christol
