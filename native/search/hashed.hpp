// Breadth-first search over the vectors that a scheme reaches, or over their classes up to units.
//
// In each round the threads compute successors and look them up in a table that nobody changes.
// One thread then numbers the new ones, by state and then by letter. So the numbering does not
// depend on the threads.
#pragma once

#include <numeric>

#include "runtime/keyset.hpp"
#include "runtime/team.hpp"
#include "search/search.hpp"
#include "search/stepper.hpp"

namespace christol {

// The successors that a task did not find in the table, each with the edge that it came by.
struct alignas(64) Misses {
  std::vector<u64> keys, edges;
  std::vector<u32> hashes, order;
  size_t size = 0;

  // Takes those of a block whose ids are absent. Entry b came by the edge first + b.
  void collect(const u64* found, size_t words, const u32* hashed, const i32* ids, size_t count, u64 first) {
    i32 any = 0;
    for (size_t b = 0; b < count; ++b) any |= ids[b];
    if (any >= 0) return;
    if (edges.size() < size + count) {
      edges.resize(2 * (size + count)), hashes.resize(edges.size()), keys.resize(edges.size() * words);
    }
    size_t n = size;
    for (size_t b = 0; b < count; n += ids[b++] < 0) {
      for (size_t i = 0; i < words; ++i) keys[n * words + i] = found[b * words + i];
      edges[n] = first + b, hashes[n] = hashed[b];
    }
    size = n;
  }
};

// Each state that is known will need a row, so an automaton that cannot fit is refused early.
inline void reserve_rows(Buffer<i32>& transitions, size_t states, size_t letters) {
  try {
    transitions.grow(double(states) * double(letters));
  } catch (const LimitExceeded& limit) {
    throw LimitExceeded("with an alphabet of " + Control::grouped(letters) + " letters, " + limit.what());
  }
}

template <class Word, size_t W>
class Search {
 public:
  Search(const Stepper<Word>& stepper, size_t letters, bool keep_units, Team& team, Control& control)
      : stepper_(stepper),
        letters_(letters),
        keep_units_(keep_units),
        control_(control),
        team_(team),
        seen_(stepper.words(), control),
        scratch_(team.size(), stepper.scratch()),
        block_(std::clamp<size_t>((1 << 16) / letters, 16, Stepper<Word>::block)),
        misses_(std::max(2 * team.size(), (1 << 16) / (block_ * letters))),
        found_(control) {
    stepper_.start(scratch_[0]);
    seen_.insert(scratch_[0].keys.data());
    if (keep_units_) found_.first_unit = scratch_[0].units[0];
  }

  // Goes on until more than `most` states are known. True if the search ended first.
  bool advance(size_t most = ~size_t{0}) {
    while (done_ < seen_.size() && seen_.size() <= most) {
      const size_t end = std::min(seen_.size(), done_ + misses_.size() * block_),
                   tasks = (end - done_ + block_ - 1) / block_;
      const auto length = [&](size_t task) { return std::min(block_, end - done_ - task * block_); };
      reserve_rows(found_.transitions, seen_.size(), letters_);
      found_.outputs.grow(double(end));
      if (keep_units_) found_.units.grow(double(end) * double(letters_));
      team_.run(tasks, 10.0 * double((end - done_) * letters_), [&](size_t task, size_t worker) {
        vectorised([&] { expand(done_ + task * block_, length(task), scratch_[worker], misses_[task]); });
      });
      for (size_t task = 0; task < tasks; ++task) number(done_ + task * block_, misses_[task]);
      done_ = end;
      control_.progress("states", seen_.size());
      control_.check_states(seen_.size());
    }
    return done_ == seen_.size();
  }

  Found finish() {
    advance();
    if (keep_units_) {
      found_.orders.grow(double(seen_.size()));
      for (size_t s = 0; s < seen_.size(); ++s) found_.orders[s] = stepper_.order(seen_.key(s));
    }
    return std::move(found_);
  }

 private:
  using Scratch = typename Stepper<Word>::Scratch;

  // A transition to a state that has no number yet is left for `number`, as 256 * letter + state.
  static_assert(Stepper<Word>::block == 256);
  void expand(size_t first, size_t count, Scratch& s, Misses& misses) {
    const size_t letters = letters_;
    misses.size = 0;
    stepper_.unpack(seen_.key(first), count, s.rows.data());
    std::copy_n(stepper_.outputs(s.rows.data(), count, s), count, &found_.outputs[first]);
    for (size_t d = 0; d < letters; ++d) {
      stepper_.successors(s.rows.data(), count, d, s);
      const i32* ids = s.ids.data();
      seen_.find(s.keys.data(), count, s.hashes.data(), s.ids.data());
      misses.collect(s.keys.data(), seen_.words(), s.hashes.data(), ids, count, d << 8);
      i32* column = &found_.transitions[first * letters + d];
      for (size_t b = 0; b < count; ++b) column[b * letters] = ids[b];
      if (keep_units_)
        for (size_t b = 0; b < count; ++b)
          found_.units[(first + b) * letters + d] = static_cast<i64>(s.units[b]);
    }
    // The misses came by letter. They are to be numbered by state, so sort them by counting.
    u32 starts[Stepper<Word>::block + 1] = {};
    const auto state = [&](size_t i) { return misses.edges[i] & 255; };
    for (size_t i = 0; i < misses.size; ++i) ++starts[state(i) + 1];
    std::partial_sum(starts, starts + count, starts);
    misses.order.resize(misses.size);
    for (size_t i = 0; i < misses.size; ++i) misses.order[starts[state(i)]++] = static_cast<u32>(i);
  }

  void number(size_t first, const Misses& misses) {
    constexpr size_t ahead = 24;
    i32* rows = &found_.transitions[first * letters_];
    for (size_t i = 0; i < misses.size + ahead; ++i) {
      if (i < misses.size) seen_.prefetch(misses.hashes[misses.order[i]]);
      if (i < ahead) continue;
      const size_t at = misses.order[i - ahead];
      rows[(misses.edges[at] & 255) * letters_ + (misses.edges[at] >> 8)] =
          seen_.insert(&misses.keys[at * seen_.words()], misses.hashes[at]);
    }
  }

  const Stepper<Word>& stepper_;
  const size_t letters_;
  const bool keep_units_;
  Control& control_;
  Team& team_;
  KeySet<W> seen_;
  std::vector<Scratch> scratch_;
  const size_t block_;
  std::vector<Misses> misses_;  // one for each task of a round
  size_t done_ = 0;
  Found found_;
};

}  // namespace christol
