// A whole region in memory, on which a series is multiplied or divided by Q in place.
//
// Each band's form is non-negative on Q. So a coefficient in the region depends only on others
// in the region and on points below it, where the series is zero.
#pragma once

#include "runtime/buffer.hpp"
#include "series/region.hpp"

namespace christol {

class Grid {
 public:
  const Region& region;

  Grid(const Ring& ring, const Region& shape, const std::vector<Factor>& factors, Control& control)
      : region(shape), ring_(ring), factors_(factors), layout_(shape, factors), control_(control) {
    const double bytes = 4 * size();
    control.claim(bytes);
    control.release(static_cast<u64>(bytes));
    for (i64 slice = region.low[0]; slice <= region.high[0]; ++slice) {
      region.rows(slice, [&](const Point& x, i64 length) {
        rows_.push_back({place(x), length});
        count_ += static_cast<size_t>(length);
      });
      control.poll();
    }
    backwards_.assign(rows_.rbegin(), rows_.rend());
    for (const Factor& factor : factors) {
      auto &plus = plus_.emplace_back(), &minus = minus_.emplace_back();
      for (const auto& [exponent, c] : factor.tail) {
        plus.push_back({-displacement(exponent), c});
        minus.push_back({-displacement(exponent), ring.neg(c)});
      }
      work_ += static_cast<double>(factor.tail.size()) * factor.power * (count_ / 16.0 + rows_.size());
    }
  }

  // Words in an array for this grid, and lattice points in it.
  double size() const {
    return layout_.slice_size * double(region.high[0] - region.low[0] + 1 + layout_.depth);
  }
  size_t count() const { return count_; }
  // Roughly the nanoseconds of one division by Q.
  double work() const { return work_; }

  i64 place(const Point& x) const {
    return (x[0] - region.low[0] + layout_.depth) * slice() + layout_.place(x);
  }

  std::vector<Point> points() const {
    std::vector<Point> all;
    for (i64 slice = region.low[0]; slice <= region.high[0]; ++slice)
      region.rows(slice, [&](Point x, i64 length) {
        for (; length > 0; --length, ++x.back()) all.push_back(x);
      });
    return all;
  }

  // Between an array for this grid and a vector with one entry for each point.
  template <class Word>
  void scatter(const Word* packed, Word* cells) const {
    for (const Run& row : rows_)
      std::copy_n(std::exchange(packed, packed + row.length), row.length, cells + row.start);
  }
  template <class Word>
  void gather(const Word* cells, Word* packed) const {
    for (const Run& row : rows_) packed = std::copy_n(cells + row.start, row.length, packed);
  }
  template <class Word>
  void clear(Word* cells) const {
    for (const Run& row : rows_) std::fill_n(cells + row.start, row.length, 0);
  }

  template <class Word>
  void divide(Word* cells) const {
    for (size_t f = 0; f < factors_.size(); ++f) sweep(cells, minus_[f], rows_, factors_[f].power);
  }
  template <class Word>
  void multiply(Word* cells) const {
    for (size_t f = 0; f < factors_.size(); ++f) multiply(cells, f, factors_[f].power);
  }
  template <class Word>
  void multiply(Word* cells, size_t factor, int times) const {
    sweep(cells, plus_[factor], backwards_, times);
  }

 private:
  i64 slice() const { return static_cast<i64>(layout_.slice_size); }
  i64 displacement(const Point& exponent) const {
    return exponent[0] * slice() + layout_.displacement(exponent);
  }

  template <class Word>
  void sweep(Word* cells, const std::vector<Term>& terms, std::span<const Run> rows, int times) const {
    constexpr size_t stretch = 4096;
    for (int i = 0; i < times; ++i) {
      for (size_t first = 0; first < rows.size(); first += stretch) {
        combine(ring_, cells, cells, cells, terms,
                rows.subspan(first, std::min(stretch, rows.size() - first)));
        if (work_ > 1e6) control_.poll();
      }
    }
  }

  const Ring& ring_;
  const std::vector<Factor>& factors_;
  const Layout layout_;
  Control& control_;
  std::vector<Run> rows_, backwards_;
  std::vector<std::vector<Term>> plus_, minus_;
  size_t count_ = 0;
  double work_ = 0;
};

}  // namespace christol
