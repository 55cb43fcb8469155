// The Cartier step on numerators: T' = Q * Lambda_d(T / Q), truncated to the window.
//
// Q stands for the whole denominator, with its powers. The coefficients of T / Q at the points
// p * w + V * d come from one of two sources: a fresh expansion for each T, or a table of the
// expansion of 1 / Q.

#include "schemes/span.hpp"
#include "series/grid.hpp"
#include "series/series.hpp"
#include "series/stream.hpp"

namespace christol {
namespace {

// V * d for each letter d. The first index has the most significant digit of the letter.
std::vector<Point> letter_shifts(const Ring& ring, const CartierProblem& problem, Control& control) {
  std::vector<Point> shifts{Point(problem.window.dimension())};
  for (const Point& direction : problem.directions) {
    control.claim(double(shifts.size()) * double(ring.p) * double(40 + 8 * direction.size()));
    std::vector<Point> longer;
    for (Point shift : shifts) {
      for (u64 d = 0; d < ring.p; ++d) {
        longer.push_back(shift);
        for (size_t i = 0; i < shift.size(); ++i) shift[i] += direction[i];
      }
    }
    shifts = std::move(longer);
  }
  return shifts;
}

template <class Word>
class ByExpansion {
 public:
  ByExpansion(const Ring& ring, const CartierProblem& problem, const std::vector<Point>& points,
              const std::vector<Point>& shifts, Control& control)
      : grid_(ring, problem.expansion, problem.factors, control),
        picks_(control, double(points.size()) * double(shifts.size())) {
    size_t at = 0;
    Point x(problem.window.dimension());
    for (const Point& shift : shifts) {
      for (const Point& w : points) {
        for (size_t i = 0; i < x.size(); ++i) x[i] = static_cast<i64>(ring.p) * w[i] + shift[i];
        picks_[at++] = grid_.region.contains(x) ? grid_.place(x) : -1;
      }
      control.poll();
    }
    for (const Point& w : points) {
      require(grid_.region.contains(w), "the expansion does not cover the window");
      places_.push_back(grid_.place(w));
    }
    for (int i = 0; i < control.threads; ++i) {
      cells_.emplace_back(control, grid_.size());
      picked_.emplace_back(control, double(picks_.size()));
    }
  }

  double work() const { return grid_.work(); }

  const Word* apply(const Word* numerator, size_t worker) {
    Word *cells = cells_[worker].data(), *picked = picked_[worker].data();
    grid_.clear(cells);
    for (size_t i = 0; i < places_.size(); ++i) cells[places_[i]] = numerator[i];
    grid_.divide(cells);
    for (size_t i = 0; i < picks_.size(); ++i) picked[i] = picks_[i] < 0 ? 0 : cells[picks_[i]];
    return picked;
  }

 private:
  const Grid grid_;
  Buffer<i64> picks_;
  std::vector<i64> places_;
  std::vector<Buffer<Word>> cells_, picked_;
};

// Entry (d, u, w) is the coefficient of 1 / Q at p * w + V * d - u.
template <class Word>
class ByTable : public Table<Word> {
 public:
  ByTable(const Ring& ring, const CartierProblem& problem, const std::vector<Point>& points,
          const std::vector<Point>& shifts, Control& control)
      : Table<Word>(ring, points.size(), shifts.size(), control) {
    const i64 p = static_cast<i64>(ring.p);
    const auto layers = by_slice(points), letters = by_slice(shifts);
    Point x(problem.window.dimension());
    // If Q is (1 - t * A)^m, slice s of 1 / Q is that of 1 / (1 - t * A) times C(s + m - 1, m - 1).
    std::vector<Factor> factors = problem.factors;
    const bool geometric =
        factors.size() == 1 && problem.expansion.low[0] == 0 &&
        std::ranges::all_of(factors[0].tail, [](const Monomial& m) { return m.exponent[0] == 1; });
    std::vector<u64> binomials(geometric ? std::exchange(factors[0].power, 1) : 1, 1);
    stream<Word>(ring, problem.expansion, factors, {{x, 1}}, control, [&](i64 slice, auto&& read) {
      for (size_t j = 1; slice > 0 && j < binomials.size(); ++j)
        binomials[j] = ring.add(binomials[j], binomials[j - 1]);
      for (const auto& [w0, targets] : layers) {
        const i64 least = letters.begin()->first + p * w0 - slice,
                  most = letters.rbegin()->first + p * w0 - slice;
        for (auto from = layers.lower_bound(least); from != layers.end() && from->first <= most; ++from) {
          const auto found = letters.find(slice - p * w0 + from->first);
          if (found == letters.end()) continue;
          for (size_t d : found->second)
            for (size_t u : from->second)
              for (size_t w : targets) {
                for (size_t i = 0; i < x.size(); ++i) x[i] = p * points[w][i] + shifts[d][i] - points[u][i];
                this->at(d, u, w) = static_cast<Word>(ring.mul(read(x), binomials.back()));
              }
        }
      }
    });
  }

 private:
  static std::map<i64, std::vector<size_t>> by_slice(const std::vector<Point>& points) {
    std::map<i64, std::vector<size_t>> groups;
    for (size_t i = 0; i < points.size(); ++i) groups[points[i][0]].push_back(i);
    return groups;
  }
};

template <class Word, class Source>
class CartierMaps {
  const Grid window_;
  const std::vector<Point> shifts_;
  Source source_;
  std::vector<Buffer<Word>> cells_;

 public:
  const size_t width, letters;

  CartierMaps(const Ring& ring, const CartierProblem& problem, Control& control)
      : window_(ring, problem.window, problem.factors, control),
        shifts_(letter_shifts(ring, problem, control)),
        source_(ring, problem, window_.points(), shifts_, control),
        width(window_.count()),
        letters(shifts_.size()) {
    for (int i = 0; i < control.threads; ++i) cells_.emplace_back(control, window_.size());
  }

  double work() const { return source_.work() + double(letters) * window_.work(); }

  std::vector<Word> first(const CartierProblem& problem) {
    Word* cells = cells_[0].data();
    for (const auto& [x, c] : problem.numerator) cells[window_.place(x)] = static_cast<Word>(c);
    for (size_t f = 0; f < problem.lifts.size(); ++f) window_.multiply(cells, f, problem.lifts[f]);
    std::vector<Word> numerator(width);
    window_.gather(cells, numerator.data());
    return numerator;
  }

  template <class Images>
  void step(const Word* numerator, Images&& image, size_t worker) {
    const Word* series = source_.apply(numerator, worker);
    Word* cells = cells_[worker].data();
    for (size_t d = 0; d < letters; ++d) {
      window_.scatter(series + d * width, cells);
      window_.multiply(cells);
      window_.gather(cells, image(d));
    }
  }

  // The constant term of numerator / Q.
  u64 value(const Word* numerator) {
    Word* cells = cells_[0].data();
    window_.scatter(numerator, cells);
    window_.divide(cells);
    return cells[window_.place(Point(window_.region.dimension()))];
  }
};

}  // namespace

Span span_of_series(const Ring& ring, const CartierProblem& problem, bool by_table, Control& control) {
  const size_t k = problem.window.dimension();
  problem.window.validate(ring, problem.factors);
  problem.expansion.validate(ring, problem.factors);
  require(problem.expansion.dimension() == k, "the regions differ in dimension");
  require(ring.p < 1 << 24, "p is too large for a scheme");
  require(problem.window.contains(Point(k)), "the window must hold the origin");
  require(problem.lifts.size() == problem.factors.size(), "each factor needs a lift");
  for (const Point& direction : problem.directions) require_point(direction, k, 24);
  for (const auto& [x, c] : problem.numerator) {
    require_point(x, k);
    require(problem.window.contains(x) && c < ring.q, "the numerator must be reduced and lie in the window");
  }
  return with_word(ring, [&]<class Word>(Word) {
    const auto run = [&]<class Maps>(Maps maps) {
      return SpanBuilder<Word, Maps>(ring, maps, control).run(maps.first(problem).data());
    };
    return by_table ? run(CartierMaps<Word, ByTable<Word>>(ring, problem, control))
                    : run(CartierMaps<Word, ByExpansion<Word>>(ring, problem, control));
  });
}

}  // namespace christol
