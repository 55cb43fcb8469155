// Walks over a table of transitions: reachability, strong components and potentials.

#include "arithmetic/speller.hpp"
#include "automata/automata.hpp"
#include "runtime/team.hpp"

namespace christol {

Graph::Graph(const i32* table, size_t rows, size_t columns) : targets(table), states(rows), letters(columns) {
  require(states >= 1 && states < size_t{1} << 31 && letters >= 1,
          "the table of transitions is empty or too large");
  u32 largest = 0;
  for (size_t i = 0; i < states * letters; ++i) largest = std::max(largest, static_cast<u32>(targets[i]));
  require(largest < states, "a transition leads to no state");
}

Buffer<i32> breadth_first(const Graph& graph, std::span<const i32> seeds, Control& control) {
  Buffer<i32> order(control, double(graph.states));
  std::vector<bool> seen(graph.states);
  size_t count = 0;
  const auto visit = [&](i32 s) {
    if (!seen[s]) seen[s] = true, order[count++] = s;
  };
  for (i32 seed : seeds) {
    require(seed >= 0 && static_cast<size_t>(seed) < graph.states, "a seed is no state");
    visit(seed);
  }
  for (size_t i = 0; i < count; ++i) {
    for (i32 target : graph.row(order[i])) visit(target);
    if (i % 4096 == 0) control.progress("states visited", i, graph.states);
  }
  Buffer<i32> reached(control, double(count));
  std::copy_n(order.data(), count, reached.data());
  return reached;
}

Buffer<i32> components(const Graph& graph, Control& control) {
  struct Frame {
    i32 state, index;
    u32 letter;
  };
  constexpr i32 finished = 0x7FFFFFFF;
  const double n = double(graph.states);
  Buffer<i32> labels(control, n), low(control, n), open(control, n);
  std::vector<Frame> path;
  i32 visited = 0, count = 0;
  size_t height = 0;
  const auto enter = [&](i32 s) {
    path.push_back({s, low[s] = ++visited, 0});
    open[height++] = s;
    if (visited % 4096 == 0) control.progress("states visited", visited, graph.states);
  };
  for (size_t root = 0; root < graph.states; ++root) {
    if (!low[root]) enter(static_cast<i32>(root));
    while (!path.empty()) {
      auto& [s, index, letter] = path.back();
      const auto row = graph.row(s);
      for (; letter < row.size() && low[row[letter]]; ++letter) low[s] = std::min(low[s], low[row[letter]]);
      if (letter < row.size()) {
        enter(row[letter]);
        continue;
      }
      if (low[s] == index) {
        for (i32 member = -1; member != s;)
          member = open[--height], labels[member] = count, low[member] = finished;
        ++count;
      }
      path.pop_back();
    }
  }
  return labels;
}

Buffer<i64> potentials(const Graph& graph, std::span<const i32> labels, std::span<const i32> weights,
                       Control& control) {
  require(labels.size() == graph.states && weights.size() == graph.states * graph.letters,
          "the shapes do not agree");
  Buffer<i64> potential(control, double(graph.states));
  std::vector<bool> seen(graph.states);
  std::vector<size_t> queue;
  for (size_t root = 0; root < graph.states; ++root) {
    if (seen[root]) continue;
    seen[root] = true, queue.assign(1, root);
    for (size_t i = 0; i < queue.size(); ++i) {
      const size_t s = queue[i];
      for (size_t d = 0; d < graph.letters; ++d) {
        const size_t t = static_cast<size_t>(graph.row(s)[d]);
        if (seen[t] || labels[t] != labels[s]) continue;
        seen[t] = true, potential[t] = potential[s] + weights[s * graph.letters + d];
        queue.push_back(t);
      }
      if (s % 4096 == 0) control.poll();
    }
  }
  return potential;
}

void final_states(const Graph& graph, u64 base, std::span<const u64> indices, size_t arity, i64* states,
                  Control& control) {
  const Speller speller(base, arity, graph.letters);
  in_blocks(indices.size() / arity, 4096, 50, control, [&](size_t first, size_t end) {
    for (size_t i = first; i < end; ++i) {
      size_t s = 0;
      speller.spell(&indices[i * arity],
                    [&](size_t letter) { s = static_cast<size_t>(graph.row(s)[letter]); });
      states[i] = static_cast<i64>(s);
    }
  });
}

}  // namespace christol
