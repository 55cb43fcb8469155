// Breadth-first searches over the vectors that a scheme reaches.
#pragma once

#include <optional>

#include "schemes/scheme.hpp"

namespace christol {

struct Found {
  explicit Found(Control& control)
      : transitions(control), outputs(control), units(control), orders(control) {}

  Buffer<i32> transitions;  // [state][letter]
  Buffer<i64> outputs;
  // Up to units: state * M[letter] = unit * successor, and u = first_unit * state 0.
  Buffer<i64> units;
  Buffer<i32> orders;
  u64 first_unit = 1;
};

Found search_states(const Scheme& scheme, Control& control);

Found search_classes(const Scheme& scheme, bool keep_units, Control& control);

// The size of the table of multiples that the search over all states would use.
u64 count_cells(const Scheme& scheme, Control& control);

// The digits of the least n with some output, most significant first, if there is such an n.
using Witness = std::optional<std::vector<i64>>;

Witness least_witness(const Scheme& scheme, u64 target, Control& control);

// The quick search that `least_witness` tries for the output 0. Empty if it does not suit the scheme.
std::optional<Witness> least_zero_by_families(const Scheme& scheme, Control& control);

}  // namespace christol
