// From series and matrices to coefficients and spans.

#include "series/series.hpp"

#include "bindings/calls.hpp"

namespace christol {

namespace {

using PyPolynomial = std::vector<std::pair<Point, u64>>;
using PyFactors = std::vector<std::pair<PyPolynomial, int>>;
using PyRegion = std::tuple<std::vector<std::tuple<Point, i64, i64>>, Point, Point>;

Polynomial polynomial_of(const PyPolynomial& terms) {
  Polynomial polynomial;
  for (const auto& [exponent, c] : terms) polynomial.push_back({exponent, c});
  return polynomial;
}

std::vector<Factor> factors_of(const PyFactors& given) {
  std::vector<Factor> factors;
  for (const auto& [tail, power] : given) factors.push_back({polynomial_of(tail), power});
  return factors;
}

Region region_of(const PyRegion& given) {
  Region region{{}, std::get<1>(given), std::get<2>(given)};
  for (const auto& [form, low, high] : std::get<0>(given)) region.bands.push_back({form, low, high});
  return region;
}

nb::object to_python(Span span, size_t letters) {
  const size_t r = span.valuations.size();
  return nb::make_tuple(span.valuations, span.start, to_numpy(span.matrices, {letters, r, r}), span.values);
}

}  // namespace

void bind_series(nb::module_& m) {
  m.def("cone_generators", [](std::vector<Point> rows, size_t k, Limits limits) {
    Call call(limits);
    return call([&] { return cone_generators(rows, k, call); });
  });
  m.def("coefficients", [](Modulus modulus, PyRegion region, PyFactors factors, PyPolynomial numerator,
                           std::vector<Point> points, Limits limits) {
    Call call(limits);
    return call([&] {
      return coefficients(ring_of(modulus), region_of(region), factors_of(factors), polynomial_of(numerator),
                          points, call);
    });
  });
  m.def("span_of_series", [](Modulus modulus, PyRegion window, PyRegion expansion, PyFactors factors,
                             std::vector<Point> directions, PyPolynomial numerator, std::vector<int> lifts,
                             bool by_table, Limits limits) {
    Call call(limits);
    const CartierProblem problem{region_of(window), region_of(expansion),     factors_of(factors),
                                 directions,        polynomial_of(numerator), lifts};
    Span span = call([&] { return span_of_series(ring_of(modulus), problem, by_table, call); });
    size_t letters = 1;
    for (size_t j = 0; j < directions.size(); ++j) letters *= modulus.first;
    return to_python(std::move(span), letters);
  });
  m.def("span_of_matrices",
        [](Modulus modulus, In<u64> start, In<u64, 3> matrices, In<u64> form, Limits limits) {
          Call call(limits);
          const size_t letters = matrices.shape(0);
          return to_python(call([&] {
                             return span_of_matrices(ring_of(modulus), view(start), view(matrices), letters,
                                                     view(form), call);
                           }),
                           letters);
        });
}

}  // namespace christol
