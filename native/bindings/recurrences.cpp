// The choice of identities for a recurrence, and the steps through one.

#include "recurrences/recurrences.hpp"

#include "bindings/calls.hpp"

namespace christol {

namespace {

using PyRows = std::tuple<In<i64>, In<i32>, In<u64>>;

SparseRows rows_of(const PyRows& rows) {
  return {view(std::get<0>(rows)), view(std::get<1>(rows)), view(std::get<2>(rows))};
}

Polynomials polynomials_of(const In<u64, 3>& a) { return {view(a), a.shape(0), a.shape(1), a.shape(2)}; }

}  // namespace

void bind_recurrences(nb::module_& m) {
  m.attr("TRIAL_PRIME") = trial_prime;
  m.def("select_rows", [](PyRows identities, PyRows probes, In<i32> successors, size_t targets,
                          size_t columns, u64 max_work, Limits limits) {
    Call call(limits);
    const Selection found = call([&] {
      return select_rows(rows_of(identities), rows_of(probes), view(successors), targets, columns, max_work,
                         call);
    });
    return std::tuple(found.is_closed, found.work, found.masters, found.dependent, found.rows);
  });
  m.def("long_products",
        [](u64 p, In<u64> modulus, In<u64, 3> polynomials, In<u64, 2> state, In<u64> counts, Limits limits) {
          Call call(limits);
          require(state.shape(1) == modulus.size(), "the shapes do not agree");
          Buffer<u64> products(call, double(counts.size()) * double(state.size() + modulus.size()));
          call([&] {
            long_products(p, view(modulus), polynomials_of(polynomials), view(state), view(counts),
                          products.data(), call);
          });
          return to_numpy(products, {counts.size(), state.shape(0) + 1, modulus.size()});
        });
  m.def("fill_table",
        [](Modulus modulus, In<u64, 3> polynomials, std::vector<std::tuple<u64, u64, u64, u64>> given,
           In<u64, 2> states, size_t height, size_t width, Limits limits) {
          Call call(limits);
          const Ring ring = ring_of(modulus);
          std::vector<Stretch> stretches;
          for (const auto& [block, digit, length, column] : given)
            stretches.push_back({block, digit, length, column});
          Buffer<u64> table(call, double(ring.p) * double(height) * double(width));
          call([&] {
            fill_table(ring, polynomials_of(polynomials), states.shape(1), stretches, view(states),
                       table.data(), height, width, call);
          });
          return to_numpy(table, {ring.p, height, width});
        });
}

}  // namespace christol
