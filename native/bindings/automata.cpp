// Walks over tables of transitions, and their algebra.

#include "automata/automata.hpp"

#include "bindings/calls.hpp"

namespace christol {

namespace {

Graph graph_of(const In<i32, 2>& table) { return {table.data(), table.shape(0), table.shape(1)}; }

}  // namespace

void bind_automata(nb::module_& m) {
  using Table = In<i32, 2>;
  m.def("final_states", [](Table table, u64 base, In<u64, 2> indices, Limits limits) {
    Call call(limits);
    return filled(indices.shape(0), call, [&](i64* out) {
      final_states(graph_of(table), base, view(indices), indices.shape(1), out, call);
    });
  });
  m.def("breadth_first", [](Table table, In<i32> seeds, Limits limits) {
    Call call(limits);
    return to_numpy(call([&] { return breadth_first(graph_of(table), view(seeds), call); }));
  });
  m.def("components", [](Table table, Limits limits) {
    Call call(limits);
    return to_numpy(call([&] { return components(graph_of(table), call); }));
  });
  m.def("potentials", [](Table table, In<i32> labels, Table weights, Limits limits) {
    Call call(limits);
    return to_numpy(call([&] { return potentials(graph_of(table), view(labels), view(weights), call); }));
  });
  m.def("equivalence", [](Table table, In<i32> colours, Limits limits) {
    Call call(limits);
    return to_numpy(call([&] { return equivalence(graph_of(table), view(colours), call); }));
  });
  m.def("product", [](Table a, Table b, Limits limits) {
    Call call(limits);
    Built built = call([&] { return product(graph_of(a), graph_of(b), {}, call); });
    return nb::make_tuple(to_table(built.transitions, a.shape(1)), to_table(built.labels, 2));
  });
  m.def("cascade", [](Table a, Table emitted, Table b, Limits limits) {
    Call call(limits);
    Built built = call([&] { return product(graph_of(a), graph_of(b), view(emitted), call); });
    return nb::make_tuple(to_table(built.transitions, a.shape(1)), to_table(built.labels, 2));
  });
  m.def("reversal", [](Table table, In<i32> colours, Limits limits) {
    Call call(limits);
    Built built = call([&] { return reversal(graph_of(table), view(colours), call); });
    return nb::make_tuple(to_table(built.transitions, table.shape(1)), to_numpy(std::move(built.labels)));
  });
  m.def("subsets", [](Table table, size_t choices, In<i32> colours, In<i32> seeds, Limits limits) {
    Call call(limits);
    Built built = call([&] { return subsets(graph_of(table), choices, view(colours), view(seeds), call); });
    return nb::make_tuple(to_table(built.transitions, table.shape(1) / choices),
                          to_numpy(std::move(built.labels)));
  });
  m.def("count_below", [](Table table, In<i32> accepting, In<i64> digits, Limits limits) {
    Call call(limits);
    return std::pair(call([&] { return count_below(graph_of(table), view(accepting), view(digits), call); }),
                     limb_bits(table.shape(1)));
  });
}

}  // namespace christol
