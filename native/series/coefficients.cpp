// Single coefficients of a rational series, read off its stream of slices.

#include "series/series.hpp"
#include "series/stream.hpp"

namespace christol {

std::vector<u64> coefficients(const Ring& ring, const Region& region, const std::vector<Factor>& factors,
                              const Polynomial& numerator, const std::vector<Point>& points,
                              Control& control) {
  region.validate(ring, factors);
  for (const auto& [x, c] : numerator) {
    require_point(x, region.dimension());
    require(c < ring.q, "a coefficient is not reduced");
  }
  std::multimap<i64, size_t> by_slice;
  for (size_t i = 0; i < points.size(); ++i) {
    require_point(points[i], region.dimension());
    by_slice.emplace(points[i][0], i);
  }
  std::vector<u64> values(points.size());
  with_word(ring, [&]<class Word>(Word) {
    stream<Word>(ring, region, factors, numerator, control, [&](i64 slice, auto&& read) {
      for (auto [at, end] = by_slice.equal_range(slice); at != end; ++at)
        values[at->second] = read(points[at->second]);
    });
  });
  return values;
}

}  // namespace christol
