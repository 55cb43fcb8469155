// The least n with a given output, without keeping any transition.
//
// A level holds the states first reached with that many digits, in the order of the least n that
// reaches each. Taking the next digit in the outer loop keeps that order. The output 0 is looked
// for up to units, and first by the search in zeros.cpp.

#include <array>

#include "search/hashed.hpp"

namespace christol {
namespace {

template <class Word, size_t W>
class WitnessSearch {
  static constexpr size_t block = Stepper<Word>::block;

 public:
  WitnessSearch(const Scheme& scheme, const Stepper<Word>& stepper, Control& control)
      : stepper_(stepper),
        letters_(scheme.letters),
        block_size_((scheme.rank() + 1) * Stepper<Word>::stride),
        control_(control),
        team_(control),
        seen_(stepper.words(), control),
        scratch_(team_.size(), stepper.scratch()),
        rows_(control),
        parents_(control, 1) {}

  Witness run(u64 target) {
    auto& s = scratch_[0];
    stepper_.start(s);
    seen_.insert(s.keys.data());
    stepper_.unpack(seen_.key(0), 1, s.rows.data());
    if (*stepper_.outputs(s.rows.data(), 1, s) == target) return std::vector<i64>{};
    for (; end_ < seen_.size(); advance()) {
      first_ = std::exchange(end_, seen_.size());
      rows_.grow(double(blocks() * block_size_));
      for (size_t b = 0; b < blocks(); ++b)
        stepper_.unpack(seen_.key(first_ + b * block), length(b), rows(b));
      if (const auto last = peek(target)) {
        std::vector<i64> digits{last->letter};
        for (i32 state = last->state; state != 0; state = parents_[state].state)
          digits.push_back(parents_[state].letter);
        return digits;
      }
    }
    return std::nullopt;
  }

 private:
  struct Edge {
    i32 state, letter;
  };

  size_t blocks() const { return (end_ - first_ + block - 1) / block; }
  size_t length(size_t b) const { return std::min(block, end_ - first_ - b * block); }
  Word* rows(size_t b) const { return rows_.data() + b * block_size_; }
  Edge edge(size_t task, size_t i) const {
    return {static_cast<i32>(first_ + task % blocks() * block + i), static_cast<i32>(task / blocks())};
  }

  // The first edge out of this level that ends at the target. It costs far less than the next level.
  std::optional<Edge> peek(u64 target) {
    for (size_t task = blocks(); task < letters_ * blocks(); ++task) {
      const size_t b = task % blocks();
      const Word* outputs = stepper_.outputs_after(rows(b), length(b), task / blocks(), scratch_[0]);
      const Word *end = outputs + length(b), wanted = static_cast<Word>(target);
      u32 hits = 0;
      for (const Word* output = outputs; output < end; ++output) hits += *output == wanted;
      if (hits) return edge(task, static_cast<size_t>(std::find(outputs, end, wanted) - outputs));
      if (task % 1024 == 0) control_.poll();
    }
    return std::nullopt;
  }

  // One letter often sends many states to one class. Keeps the first key of each run, and its place.
  size_t without_repeats(u64* keys, size_t count, u32* places) const {
    const size_t words = seen_.words();
    size_t kept = 1;
    places[0] = 0;
    for (size_t b = 1; b < count; ++b) {
      u64 difference = 0;
      for (size_t i = 0; i < words; ++i) difference |= keys[b * words + i] ^ keys[(kept - 1) * words + i];
      if (difference == 0) continue;
      for (size_t i = 0; i < words; ++i) keys[kept * words + i] = keys[b * words + i];
      places[kept++] = static_cast<u32>(b);
    }
    return kept;
  }

  void advance() {
    const size_t total = letters_ * blocks(), words = seen_.words();
    for (size_t done = 0, tasks = 0; done < total; done += tasks) {
      tasks = std::min(misses_.size(), total - done);
      team_.run(tasks, 20.0 * double(tasks * length(0)), [&](size_t t, size_t worker) {
        auto& s = scratch_[worker];
        const size_t task = done + t, b = task % blocks(), count = length(b);
        vectorised([&] {
          stepper_.successors(rows(b), count, task / blocks(), s);
          const size_t kept = without_repeats(s.keys.data(), count, places_[t].data());
          seen_.find(s.keys.data(), kept, s.hashes.data(), s.ids.data());
          misses_[t].size = 0;
          misses_[t].collect(s.keys.data(), seen_.words(), s.hashes.data(), s.ids.data(), kept, 0);
        });
      });
      for (size_t t = 0; t < tasks; ++t) {
        const Misses& misses = misses_[t];
        parents_.grow(double(seen_.size() + misses.size));
        for (size_t i = 0; i < misses.size; ++i) {
          const size_t known = seen_.size();
          seen_.insert(&misses.keys[i * words], misses.hashes[i]);
          if (seen_.size() > known) parents_[known] = edge(done + t, places_[t][misses.edges[i]]);
        }
      }
      control_.progress("states", seen_.size());
      control_.check_states(seen_.size());
    }
  }

  const Stepper<Word>& stepper_;
  const size_t letters_, block_size_;
  Control& control_;
  Team team_;
  KeySet<W> seen_;
  std::vector<typename Stepper<Word>::Scratch> scratch_;
  Buffer<Word> rows_;
  Buffer<Edge> parents_;
  std::vector<Misses> misses_{128};
  std::vector<std::array<u32, block>> places_{128};
  size_t first_ = 0, end_ = 0;
};

}  // namespace

Witness least_witness(const Scheme& scheme, u64 target, Control& control) {
  require(target < scheme.ring.q, "the residue is not reduced");
  if (target == 0)
    if (const std::optional<Witness> found = least_zero_by_families(scheme, control)) return *found;
  return with_stepper(scheme, target == 0, control, [&]<class Word, size_t W>(const Stepper<Word>& stepper) {
    return WitnessSearch<Word, W>(scheme, stepper, control).run(target);
  });
}

}  // namespace christol
