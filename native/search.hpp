// Breadth-first search over the vectors that a scheme reaches, or over their classes up to units.
//
// In each round the threads compute successors and look them up in a table that nobody changes.
// One thread then numbers the new ones, by state and then by letter. So the numbering does not
// depend on the threads.
#pragma once

#include "keyset.hpp"
#include "stepper.hpp"

namespace christol {

struct Found {
  Buffer<i32> transitions;  // [state][letter]
  Buffer<i64> outputs;
  // Up to units: state * M[letter] = unit * successor, and u = first_unit * state 0.
  Buffer<i64> units;
  Buffer<i32> orders;
  u64 first_unit = 1;
};

// The successors that a task did not find in the table.
struct alignas(64) Misses {
  std::vector<u64> keys;
  std::vector<u32> tags;

  i32 add(const u64* key, size_t words, u32 tag) {
    for (size_t i = 0; i < words; ++i) keys.push_back(key[i]);
    tags.push_back(tag);
    return static_cast<i32>(tags.size() - 1);
  }
  void clear() { keys.clear(), tags.clear(); }
};

template <class Word, size_t W>
class Search {
 public:
  Search(const Stepper<Word>& stepper, size_t letters, bool up_to_units, bool keep_units, Control& control)
      : stepper_(stepper),
        letters_(letters),
        keep_units_(up_to_units && keep_units),
        control_(control),
        team_(control),
        seen_(stepper.words(), control),
        scratch_(team_.size(), stepper.scratch()),
        found_{Buffer<i32>(control), Buffer<i64>(control), Buffer<i64>(control), Buffer<i32>(control)} {}

  Found run() {
    stepper_.start(scratch_[0]);
    seen_.insert(scratch_[0].keys.data());
    if (keep_units_) found_.first_unit = scratch_[0].units[0];
    const size_t block = std::clamp<size_t>((1 << 16) / letters_, 16, Stepper<Word>::block);
    const size_t most = std::max(2 * team_.size(), (1 << 16) / (block * letters_));
    std::vector<Misses> misses(most);
    for (size_t done = 0; done < seen_.size();) {
      const size_t end = std::min(seen_.size(), done + most * block),
                   tasks = (end - done + block - 1) / block;
      const auto length = [&](size_t task) { return std::min(block, end - done - task * block); };
      found_.transitions.grow(double(end) * double(letters_));
      found_.outputs.grow(double(end));
      if (keep_units_) found_.units.grow(double(end) * double(letters_));
      team_.run(tasks, 10.0 * double((end - done) * letters_), [&](size_t task, size_t worker) {
        expand(done + task * block, length(task), scratch_[worker], misses[task]);
      });
      for (size_t task = 0; task < tasks; ++task) number(done + task * block, length(task), misses[task]);
      done = end;
      control_.progress("states", seen_.size());
      control_.check_states(seen_.size());
    }
    if (keep_units_) {
      found_.orders.grow(double(seen_.size()));
      for (size_t s = 0; s < seen_.size(); ++s) found_.orders[s] = stepper_.order(seen_.key(s));
    }
    return std::move(found_);
  }

 private:
  using Scratch = typename Stepper<Word>::Scratch;

  // A transition to a state not yet numbered is left as ~(its place among the misses).
  void expand(size_t first, size_t count, Scratch& s, Misses& misses) {
    const size_t words = seen_.words();
    misses.clear();
    stepper_.unpack(seen_.key(first), count, s.rows.data());
    std::copy_n(stepper_.outputs(s.rows.data(), count, s), count, &found_.outputs[first]);
    for (size_t d = 0; d < letters_; ++d) {
      stepper_.successors(s.rows.data(), count, d, s);
      seen_.find(s.keys.data(), count, s.tags.data(), s.ids.data());
      i32* column = &found_.transitions[first * letters_ + d];
      for (size_t b = 0; b < count; ++b)
        column[b * letters_] = s.ids[b] >= 0 ? s.ids[b] : ~misses.add(&s.keys[b * words], words, s.tags[b]);
      if (keep_units_)
        for (size_t b = 0; b < count; ++b)
          found_.units[(first + b) * letters_ + d] = static_cast<i64>(s.units[b]);
    }
  }

  void number(size_t first, size_t count, const Misses& misses) {
    if (misses.tags.empty()) return;
    constexpr size_t ahead = 24;
    const std::span<i32> rows(&found_.transitions[first * letters_], count * letters_);
    pending_.resize(rows.size());
    size_t n = 0;
    for (i32& target : rows) pending_[n] = &target, n += target < 0;
    for (size_t i = 0; i < n + ahead; ++i) {
      if (i < n) seen_.prefetch(misses.tags[~*pending_[i]]);
      if (i < ahead) continue;
      i32& target = *pending_[i - ahead];
      target = seen_.insert(&misses.keys[~target * seen_.words()], misses.tags[~target]);
    }
  }

  const Stepper<Word>& stepper_;
  const size_t letters_;
  const bool keep_units_;
  Control& control_;
  Team team_;
  KeySet<W> seen_;
  std::vector<Scratch> scratch_;
  std::vector<i32*> pending_;
  Found found_;
};

inline Found search(const Scheme& scheme, bool up_to_units, bool keep_units, Control& control) {
  return with_stepper(scheme, up_to_units, control, [&]<class Word, size_t W>(const Stepper<Word>& stepper) {
    return Search<Word, W>(stepper, scheme.letters, up_to_units, keep_units, control).run();
  });
}

}  // namespace christol
