// The lattice points of a polytope, laid out in rows along the last coordinate.
#pragma once

#include <algorithm>
#include <cstdlib>

#include "arithmetic/combine.hpp"

namespace christol {

using Point = std::vector<i64>;

struct Monomial {
  Point exponent;
  u64 c;
};
using Polynomial = std::vector<Monomial>;

// The polynomial (1 + tail)^power. Each exponent of the tail points to a later row.
struct Factor {
  Polynomial tail;
  int power;
};

inline i64 dot(const Point& a, const Point& b) {
  i64 sum = 0;
  for (size_t i = 0; i < a.size(); ++i) sum += a[i] * b[i];
  return sum;
}

inline void require_point(const Point& x, size_t k, int bits = 36) {
  require(x.size() == k, "a point has the wrong dimension");
  for (i64 c : x) require(-(i64{1} << bits) < c && c < i64{1} << bits, "a coordinate is too large");
}

// The points x with low <= form . x <= high.
struct Band {
  Point form;
  i64 low, high;
};

// An intersection of bands, and a box around it.
struct Region {
  std::vector<Band> bands;
  Point low, high;

  size_t dimension() const { return low.size(); }

  bool contains(const Point& x) const {
    for (size_t i = 0; i < x.size(); ++i)
      if (x[i] < low[i] || x[i] > high[i]) return false;
    return std::ranges::all_of(bands, [&](const Band& band) {
      const i64 value = dot(band.form, x);
      return band.low <= value && value <= band.high;
    });
  }

  // Calls visit(first point, length) for each row whose first coordinate is `slice`.
  template <class Visit>
  void rows(i64 slice, Visit&& visit) const {
    const size_t last = dimension() - 1;
    Point x = low;
    x[0] = slice;
    for (;;) {
      x[last] = 0;
      i64 from = low[last], to = high[last];
      for (const Band& band : bands) {
        const i64 base = dot(band.form, x), slope = band.form[last];
        const i64 below = slope < 0 ? base - band.high : band.low - base;
        const i64 above = slope < 0 ? base - band.low : band.high - base;
        if (slope != 0) {
          from = std::max(from, -floor_divide(-below, std::abs(slope)));
          to = std::min(to, floor_divide(above, std::abs(slope)));
        } else if (below > 0 || above < 0) {
          to = from - 1;
        }
        if (from > to) break;
      }
      x[last] = from;
      if (from <= to) visit(x, to - from + 1);
      size_t i = last - 1;
      for (; i > 0 && x[i] == high[i]; --i) x[i] = low[i];
      if (i == 0) return;
      ++x[i];
    }
  }

  void validate(const Ring& ring, const std::vector<Factor>& factors) const {
    const size_t k = dimension();
    require(k >= 2 && k <= 32, "a region has from 2 to 32 dimensions");
    require_point(low, k);
    require_point(high, k);
    for (size_t i = 0; i < k; ++i) require(low[i] <= high[i], "the box is empty");
    for (const Band& band : bands) {
      require_point(band.form, k, 20);
      require_point({band.low, band.high}, 2, 61);
    }
    for (const Factor& factor : factors) {
      require(factor.power >= 1 && factor.power <= 1 << 20, "a factor's power is out of range");
      for (const auto& [exponent, c] : factor.tail) {
        require_point(exponent, k, 24);
        require(c < ring.q, "a coefficient is not reduced");
        const auto lead = std::find_if(exponent.begin(), exponent.end() - 1, [](i64 e) { return e != 0; });
        require(lead != exponent.end() - 1 && *lead > 0, "an exponent does not point to a later row");
        for (const Band& band : bands)
          require(dot(band.form, exponent) >= 0, "a band falls along an exponent");
      }
    }
  }

 private:
  static i64 floor_divide(i64 a, i64 b) { return b == 1 ? a : a / b - (a % b < 0); }
};

// Where a slice of a region lies in memory. A margin of zeros holds every x - exponent.
class Layout {
 public:
  double slice_size = 1;
  i64 depth = 0;  // how many slices back a factor reaches

  Layout(const Region& region, const std::vector<Factor>& factors)
      : strides_(region.dimension()), origin_(region.low) {
    Point end = region.high;
    for (const Factor& factor : factors) {
      for (const Monomial& term : factor.tail) {
        depth = std::max(depth, term.exponent[0]);
        for (size_t i = 1; i < end.size(); ++i) {
          origin_[i] = std::min(origin_[i], region.low[i] - term.exponent[i]);
          end[i] = std::max(end[i], region.high[i] - term.exponent[i]);
        }
      }
    }
    for (size_t i = end.size(); --i > 0;) {
      strides_[i] = static_cast<i64>(slice_size);
      slice_size *= static_cast<double>(end[i] - origin_[i] + 1);
      require(slice_size < 1e15, "the region is too large");
    }
    slice_size += 16;
  }

  // The place of x within its slice.
  i64 place(const Point& x) const {
    i64 sum = 0;
    for (size_t i = 1; i < x.size(); ++i) sum += (x[i] - origin_[i]) * strides_[i];
    return sum;
  }
  i64 displacement(const Point& exponent) const { return dot(strides_, exponent); }

 private:
  Point strides_, origin_;
};

}  // namespace christol
