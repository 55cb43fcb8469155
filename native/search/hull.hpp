// The affine hull of points t over a field, which is the linear span of the vectors (t, 1).
#pragma once

#include <span>

#include "arithmetic/ring.hpp"
#include "runtime/buffer.hpp"

namespace christol {

class Hull {
 public:
  Hull(const Ring& field, size_t dimension, Control& control)
      : field_(field), rows_(control), rest_(dimension + 1) {
    require(u128{field.q} * field.q * rest_.size() >> 64 == 0, "the rank is too large");
  }

  // Adds a point. True if it lay outside.
  bool widen(std::span<const u64> point) {
    const size_t n = rest_.size();
    *std::ranges::copy(point, rest_.begin()).out = 1;
    const u64* row = rows_.data();
    for (const size_t pivot : pivots_) {
      if (const u64 c = field_.neg(field_.reduce(rest_[pivot])))
        for (size_t j = pivot; j < n; ++j) rest_[j] += c * row[j];
      row += n;
    }
    for (u64& x : rest_) x = field_.reduce(x);
    const auto lead = std::ranges::find_if(rest_, std::identity{});
    if (lead == rest_.end()) return false;
    const u64 inverse = field_.inverse(*lead);
    rows_.grow(double(rows_.size() + n));
    for (size_t j = 0; j < n; ++j) rows_[pivots_.size() * n + j] = field_.mul(rest_[j], inverse);
    pivots_.push_back(static_cast<size_t>(lead - rest_.begin()));
    return true;
  }

 private:
  const Ring& field_;
  Buffer<u64> rows_;  // each begins with 1 at its pivot, and is 0 at the pivots before it
  std::vector<size_t> pivots_;
  std::vector<u64> rest_;
};

}  // namespace christol
