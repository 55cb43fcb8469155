// Generators of a polyhedral cone, exactly, by the double description method.

#include <bit>
#include <numeric>

#include "series/series.hpp"

namespace christol {
namespace {

class Cone {
 public:
  // The whole space, to be cut by up to `rows` inequalities.
  Cone(size_t k, size_t rows, Control& control) : k_(k), cut_(rows / 64 + 1), control_(control) {
    require(k >= 1 && k <= 64, "a cone has from 1 to 64 dimensions");
    for (size_t i = 0; i < k; ++i) lines_.emplace_back(k)[i] = 1;
  }

  // Keeps the x with row . x >= 0.
  void cut(const Point& row) {
    require(row.size() == k_ && rows_ < 64 * cut_.size(), "a row does not fit the cone");
    const auto pivot = std::ranges::find_if(lines_, [&](const Point& line) { return height(row, line); });
    pivot == lines_.end() ? cut_rays(row) : cut_line(row, pivot);
    mark(cut_);
    ++rows_;
  }

  // Vectors whose non-negative combinations are the cone.
  std::vector<Point> generators() const {
    std::vector<Point> all;
    for (const Ray& ray : rays_) all.push_back(ray.x);
    all.insert(all.end(), lines_.begin(), lines_.end());
    for (const Point& line : lines_) all.push_back(combination(-1, line, 0, line));
    return all;
  }

 private:
  using Rows = std::vector<u64>;  // a set, as bits
  struct Ray {
    Point x;
    Rows tight;  // the rows that vanish on it
  };

  static i64 checked(__int128 value) {
    if (value >= i64{1} << 60 || value <= -(i64{1} << 60))
      throw LimitExceeded("the formula involves exponents that are too large");
    return static_cast<i64>(value);
  }

  static i64 height(const Point& row, const Point& x) {
    __int128 sum = 0;
    for (size_t i = 0; i < x.size(); ++i) sum += __int128{checked(row[i])} * x[i];
    return checked(sum);
  }

  // s * a + t * b, without a common factor.
  static Point combination(i64 s, const Point& a, i64 t, const Point& b) {
    Point sum(a.size());
    i64 common = 0;
    const i64 shared = std::gcd(s, t);
    for (size_t i = 0; i < a.size(); ++i)
      common = std::gcd(common, sum[i] = checked(__int128{s / shared} * a[i] + __int128{t / shared} * b[i]));
    for (i64& c : sum) c /= std::max<i64>(common, 1);
    return sum;
  }

  void mark(Rows& rows) const { rows[rows_ / 64] |= u64{1} << rows_ % 64; }

  // A line that the row does not vanish on becomes a ray, and all else moves along it into the hyperplane.
  void cut_line(const Point& row, std::vector<Point>::iterator place) {
    const Point pivot = combination(height(row, *place) > 0 ? 1 : -1, *place, 0, *place);
    const i64 up = height(row, pivot);
    lines_.erase(place);
    for (Point& line : lines_) line = combination(up, line, -height(row, line), pivot);
    for (Ray& ray : rays_) ray.x = combination(up, ray.x, -height(row, ray.x), pivot), mark(ray.tight);
    rays_.push_back({pivot, cut_});
  }

  // Each edge from a ray outside to a ray inside gives a new ray.
  void cut_rays(const Point& row) {
    std::vector<i64> heights;
    std::vector<Ray> kept;
    for (const Ray& ray : rays_) {
      heights.push_back(height(row, ray.x));
      if (heights.back() >= 0) kept.push_back(ray);
      if (heights.back() == 0) mark(kept.back().tight);
    }
    Rows common(cut_.size());
    for (size_t a = 0; a < rays_.size(); ++a) {
      for (size_t b = 0; heights[a] < 0 && b < rays_.size(); ++b) {
        if (heights[b] <= 0 || !adjacent(rays_[a], rays_[b], common)) continue;
        mark(common);
        kept.push_back({combination(heights[b], rays_[a].x, -heights[a], rays_[b].x), common});
      }
      control_.progress("faces of a polytope", kept.size());
      if (kept.size() > 100'000) control_.refuse("the polytope of the formula has too many faces");
    }
    rays_ = std::move(kept);
  }

  bool adjacent(const Ray& a, const Ray& b, Rows& common) const {
    size_t size = 0;
    for (size_t i = 0; i < common.size(); ++i) size += std::popcount(common[i] = a.tight[i] & b.tight[i]);
    return size + lines_.size() + 2 >= k_ && std::ranges::count_if(rays_, [&](const Ray& ray) {
                                               for (size_t i = 0; i < common.size(); ++i)
                                                 if (common[i] & ~ray.tight[i]) return false;
                                               return true;
                                             }) == 2;
  }

  const size_t k_;
  size_t rows_ = 0;
  Rows cut_;  // all rows so far
  Control& control_;
  std::vector<Point> lines_;
  std::vector<Ray> rays_;
};

}  // namespace

std::vector<Point> cone_generators(const std::vector<Point>& rows, size_t k, Control& control) {
  Cone cone(k, rows.size(), control);
  for (const Point& row : rows) cone.cut(row);
  return cone.generators();
}

}  // namespace christol
