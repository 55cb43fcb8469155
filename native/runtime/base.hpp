// The integer types, and the check with which each entry point validates its arguments.
#pragma once

#include <cstddef>
#include <cstdint>
#include <stdexcept>

namespace christol {

using i32 = std::int32_t;
using i64 = std::int64_t;
using u32 = std::uint32_t;
using u64 = std::uint64_t;
using u128 = unsigned __int128;
using std::size_t;

inline void require(bool condition, const char* message) {
  if (!condition) throw std::invalid_argument(message);
}

}  // namespace christol
