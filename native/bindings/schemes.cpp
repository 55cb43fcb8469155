// The values of a scheme, and the searches on it.

#include <nanobind/stl/optional.h>

#include "bindings/calls.hpp"
#include "search/search.hpp"

namespace christol {

namespace {

using PyScheme = std::tuple<Modulus, std::vector<int>, In<u64>, In<u64, 3>, In<u64>>;

Scheme scheme_of(const PyScheme& given) {
  const auto& [modulus, exponents, initial, matrices, final] = given;
  Scheme scheme{ring_of(modulus), exponents, view(initial), view(matrices), view(final), matrices.shape(0)};
  scheme.validate();
  return scheme;
}

}  // namespace

void bind_schemes(nb::module_& m) {
  m.def("search", [](PyScheme given, bool up_to_units, Limits limits) {
    Call call(limits);
    const Scheme scheme = scheme_of(given);
    Found found =
        call([&] { return up_to_units ? search_classes(scheme, false, call) : search_states(scheme, call); });
    return nb::make_tuple(to_table(found.transitions, scheme.letters), to_numpy(std::move(found.outputs)));
  });
  m.def("count_cells", [](PyScheme given, Limits limits) {
    Call call(limits);
    const Scheme scheme = scheme_of(given);
    return call([&] { return count_cells(scheme, call); });
  });
  m.def("search_classes", [](PyScheme given, Limits limits) {
    Call call(limits);
    const Scheme scheme = scheme_of(given);
    Found found = call([&] { return search_classes(scheme, true, call); });
    return nb::make_tuple(to_table(found.transitions, scheme.letters), to_numpy(std::move(found.outputs)),
                          to_table(found.units, scheme.letters), to_numpy(std::move(found.orders)),
                          found.first_unit);
  });
  m.def("least_witness", [](PyScheme given, u64 residue, Limits limits) {
    Call call(limits);
    return call([&] { return least_witness(scheme_of(given), residue, call); });
  });
  m.def("least_zero_by_families", [](PyScheme given, Limits limits) {
    Call call(limits);
    const auto found = call([&] { return least_zero_by_families(scheme_of(given), call); });
    return std::pair(found.has_value(), found.value_or(std::nullopt));
  });
  m.def("matrix_products", [](Modulus modulus, In<u64, 3> left, In<u64, 3> right, Limits limits) {
    Call call(limits);
    const size_t count = left.shape(0), rows = left.shape(1), inner = left.shape(2), columns = right.shape(2);
    require(right.shape(0) == count && right.shape(1) == inner, "the shapes do not agree");
    Buffer<u64> products = call([&] {
      return matrix_products(ring_of(modulus), view(left), view(right), count, rows, inner, columns, call);
    });
    return to_numpy(products, {count, rows, columns});
  });
  m.def("value_of_word", [](PyScheme given, In<i64> word, Limits limits) {
    Call call(limits);
    return call([&] { return value_of_word(scheme_of(given), view(word), call); });
  });
  m.def("scheme_values", [](PyScheme given, In<u64, 2> indices, Limits limits) {
    Call call(limits);
    return filled(indices.shape(0), call, [&](i64* out) {
      scheme_values(scheme_of(given), view(indices), indices.shape(1), out, call);
    });
  });
}

}  // namespace christol
