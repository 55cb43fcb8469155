// The subset construction, with each subset kept as a sorted list.

#include <algorithm>
#include <map>

#include "automata/automata.hpp"

namespace christol {

Built subsets(const Graph& graph, size_t choices, std::span<const i32> colours, std::span<const i32> seeds,
              Control& control) {
  require(choices >= 1 && graph.letters % choices == 0, "the columns are no multiple of the choices");
  require(colours.size() == graph.states, "each state needs a colour");
  for (i32 colour : colours) require(colour >= 0, "a colour is negative");
  for (i32 seed : seeds) require(seed >= 0 && static_cast<size_t>(seed) < graph.states, "no such state");
  const size_t letters = graph.letters / choices;
  const i32 highest = std::ranges::max(colours);
  Buffer<char> is_sink(control, double(graph.states));
  for (size_t s = 0; s < graph.states; ++s)
    is_sink[s] = std::ranges::all_of(graph.row(s), [&](i32 t) { return static_cast<size_t>(t) == s; });

  using Subset = std::vector<i32>;
  std::map<Subset, i32> numbers;
  std::vector<const Subset*> found;
  Subset next(seeds.begin(), seeds.end());
  const auto number = [&] {
    std::erase_if(next, [&](i32 s) { return is_sink[s] && colours[s] == 0; });
    const auto top = std::ranges::find_if(next, [&](i32 s) { return is_sink[s] && colours[s] == highest; });
    if (top != next.end()) next.assign(1, i32{*top});
    std::ranges::sort(next);
    next.erase(std::unique(next.begin(), next.end()), next.end());
    const auto [place, is_new] = numbers.try_emplace(next, static_cast<i32>(found.size()));
    if (is_new) {
      control.claim(double(112 + next.size() * sizeof(i32)));
      found.push_back(&place->first);
      control.check_states(found.size());
    }
    return place->second;
  };

  Built built{Buffer<i32>(control), Buffer<i32>(control)};
  number();
  for (size_t s = 0; s < found.size(); ++s) {
    built.transitions.grow(double((s + 1) * letters));
    built.labels.grow(double(s + 1));
    built.labels[s] = 0;
    for (i32 member : *found[s]) built.labels[s] = std::max(built.labels[s], colours[member]);
    for (size_t d = 0; d < letters; ++d) {
      next.clear();
      for (i32 member : *found[s])
        for (i32 target : graph.row(member).subspan(d * choices, choices)) next.push_back(target);
      built.transitions[s * letters + d] = number();
      if (d % 256 == 0) control.progress("sets of states", found.size());
    }
  }
  return built;
}

}  // namespace christol
