// What is computed from the table of a complete automaton, whose initial state is 0.
#pragma once

#include <bit>
#include <span>
#include <vector>

#include "runtime/buffer.hpp"

namespace christol {

struct Graph {
  const i32* targets;  // [state][letter]
  size_t states, letters;

  Graph(const i32* table, size_t rows, size_t columns);

  std::span<const i32> row(size_t state) const { return {targets + state * letters, letters}; }
};

// The states reached from the seeds, in breadth-first order.
Buffer<i32> breadth_first(const Graph& graph, std::span<const i32> seeds, Control& control);

// Tarjan's strong components, numbered so that no edge leads to a higher number.
Buffer<i32> components(const Graph& graph, Control& control);

// For each state, the weight of some path to it from the first state of its strong component.
Buffer<i64> potentials(const Graph& graph, std::span<const i32> labels, std::span<const i32> weights,
                       Control& control);

// The state that each tuple of indices leads to, read least significant digit first.
void final_states(const Graph& graph, u64 base, std::span<const u64> indices, size_t arity, i64* states,
                  Control& control);

// A table of transitions, with some numbers that describe each state.
struct Built {
  Buffer<i32> transitions, labels;
};

// The reachable pairs of states, breadth first. Each is labelled with its two states. If a table
// `emitted` is given, b reads the letter that a emits on each transition instead of the input.
Built product(const Graph& a, const Graph& b, std::span<const i32> emitted, Control& control);

// The automaton that reads words backwards. Its state after w is the map s -> colour(s . reversed w),
// labelled with its value at state 0. It is minimal if every state of the graph is reachable.
Built reversal(const Graph& graph, std::span<const i32> colours, Control& control);

// The subset construction from a set of seeds. Each letter has `choices` adjacent columns in the graph,
// and a subset is labelled with the largest colour in it. A sink of colour 0 is left out of it,
// and a sink of the largest colour stands for all of it.
Built subsets(const Graph& graph, size_t choices, std::span<const i32> colours, std::span<const i32> seeds,
              Control& control);

// Moore's refinement: the coarsest partition that respects the colours and the transitions.
// Classes are numbered in order of their first state.
Buffer<i32> equivalence(const Graph& graph, std::span<const i32> colours, Control& control);

// Counts are written in limbs of this many bits, so that a sum over all letters cannot overflow.
inline int limb_bits(size_t letters) { return 63 - static_cast<int>(std::bit_width(letters)); }

// N's digits are given least significant first, and so are the limbs of the result.
std::vector<u64> count_below(const Graph& graph, std::span<const i32> accepting, std::span<const i64> digits,
                             Control& control);

}  // namespace christol
