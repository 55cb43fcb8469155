// What is computed from a rational series in several variables.
#pragma once

#include "schemes/scheme.hpp"
#include "series/region.hpp"

namespace christol {

// Vectors whose non-negative combinations are the x in dimension k with row . x >= 0 for each row.
std::vector<Point> cone_generators(const std::vector<Point>& rows, size_t k, Control& control);

// The coefficients of numerator / Q at the given points.
std::vector<u64> coefficients(const Ring& ring, const Region& region, const std::vector<Factor>& factors,
                              const Polynomial& numerator, const std::vector<Point>& points,
                              Control& control);

struct CartierProblem {
  Region window;                  // holds every numerator
  Region expansion;               // where T / Q (or 1 / Q, for a table) is needed
  std::vector<Factor> factors;    // Q
  std::vector<Point> directions;  // the columns of V
  Polynomial numerator;           // the first T is this, times each factor to its lift
  std::vector<int> lifts;
};

// The module of numerators that the first one reaches.
Span span_of_series(const Ring& ring, const CartierProblem& problem, bool by_table, Control& control);

}  // namespace christol
