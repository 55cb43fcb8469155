// Product, reversal and state equivalence of complete automata whose initial state is 0.

#include "automata/automata.hpp"
#include "runtime/keyset.hpp"

namespace christol {

Built product(const Graph& a, const Graph& b, std::span<const i32> emitted, Control& control) {
  require(a.letters == b.letters || !emitted.empty(), "the alphabets differ");
  require(emitted.empty() || emitted.size() == a.states * a.letters, "the shapes do not agree");
  for (i32 letter : emitted)
    require(letter >= 0 && static_cast<size_t>(letter) < b.letters, "a letter is out of range");
  Built built{Buffer<i32>(control), Buffer<i32>(control)};
  KeySet<1> seen(1, control);
  std::vector<u64> keys(a.letters);
  seen.insert(keys.data());
  for (size_t s = 0; s < seen.size(); ++s) {
    built.transitions.grow(double((s + 1) * a.letters));
    built.labels.grow(double(2 * s + 2));
    const auto left = a.row(built.labels[2 * s] = static_cast<i32>(*seen.key(s) >> 32));
    const auto right = b.row(built.labels[2 * s + 1] = static_cast<i32>(*seen.key(s)));
    for (size_t d = 0; d < a.letters; ++d) {
      const size_t letter = emitted.empty() ? d : emitted[built.labels[2 * s] * a.letters + d];
      keys[d] = static_cast<u64>(left[d]) << 32 | static_cast<u64>(right[letter]);
      seen.prefetch(seen.hash(&keys[d]));
    }
    for (size_t d = 0; d < a.letters; ++d) built.transitions[s * a.letters + d] = seen.insert(&keys[d]);
    if (s % 256 == 0) control.progress("states", seen.size());
    control.check_states(seen.size());
  }
  return built;
}

Built reversal(const Graph& graph, std::span<const i32> colours, Control& control) {
  require(colours.size() == graph.states, "each state needs a colour");
  Built built{Buffer<i32>(control), Buffer<i32>(control)};
  KeySet<0> seen((graph.states + 1) / 2, control);
  std::vector<u64> key(seen.words());
  std::vector<i32> map(colours.begin(), colours.end()), next(map);
  const auto number = [&] {
    std::memcpy(key.data(), next.data(), next.size() * sizeof(i32));
    return seen.insert(key.data());
  };
  number();
  for (size_t s = 0; s < seen.size(); ++s) {
    built.transitions.grow(double((s + 1) * graph.letters));
    built.labels.grow(double(s + 1));
    std::memcpy(map.data(), seen.key(s), map.size() * sizeof(i32));
    built.labels[s] = map[0];
    for (size_t d = 0; d < graph.letters; ++d) {
      for (size_t t = 0; t < graph.states; ++t) next[t] = map[graph.row(t)[d]];
      built.transitions[s * graph.letters + d] = number();
      control.progress("states", seen.size());
    }
    control.check_states(seen.size());
  }
  return built;
}

Buffer<i32> equivalence(const Graph& graph, std::span<const i32> colours, Control& control) {
  require(colours.size() == graph.states, "each state needs a colour");
  Buffer<i32> classes(control, double(graph.states)), finer(control, double(graph.states));
  std::ranges::copy(colours, classes.data());
  std::vector<i32> signature(graph.letters + 1);
  std::vector<u64> key((signature.size() + 1) / 2);
  for (size_t count = 0;;) {
    KeySet<0> seen(key.size(), control);
    for (size_t s = 0; s < graph.states; ++s) {
      for (size_t d = 0; d < graph.letters; ++d) signature[d] = classes[graph.row(s)[d]];
      signature.back() = classes[s];
      std::memcpy(key.data(), signature.data(), signature.size() * sizeof(i32));
      finer[s] = seen.insert(key.data());
      if (s % 4096 == 0) control.progress("classes of states", count);
    }
    std::swap(classes, finer);
    if (std::exchange(count, seen.size()) == seen.size()) return classes;
  }
}

}  // namespace christol
