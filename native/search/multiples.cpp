// The search over all states of a scheme, from its classes up to units, with no hashing.
//
// A state is a unit u times the vector of its class. If that vector has order p^e, then u matters
// exactly mod p^e. The units that occur in a class all agree mod some p^k, so u = c + p^k * j, and
// each j below p^(e - k) gets a cell in one table. A letter multiplies u by a constant, so on j it
// is an affine map. A transition is then one product and one read.

#include "search/hashed.hpp"

namespace christol {
namespace {

// The transitions of one task: the cell that each leads to, and that state as 2^32 * class + j.
struct alignas(64) Steps {
  static constexpr size_t ahead = 24;
  Buffer<u32> cells, misses;
  Buffer<i64> states;
  size_t missed = 0;

  Steps(Control& control, size_t most)
      : cells(control, double(most + ahead)),
        misses(control, double(most + ahead)),
        states(control, double(most)) {}

  // Writes the rows, and lists the transitions to states that have no number yet.
  void look_up(size_t count, const u32* numbers, i32* rows) {
    size_t n = 0;
    for (size_t i = 0; i < count; ++i) {
      __builtin_prefetch(numbers + cells[i + ahead]);
      const u32 number = numbers[cells[i]];
      rows[i] = static_cast<i32>(number - 1);
      misses[n] = static_cast<u32>(i);
      n += number == 0;
    }
    missed = n;
  }

  // Numbers those states and adds them to the queue, whose new length this returns.
  size_t number(u32* numbers, i64* queue, size_t known, i32* rows) const {
    for (size_t k = 0; k < missed; ++k) {
      __builtin_prefetch(numbers + cells[misses[k + ahead]], 1);
      const u32 i = misses[k], old = numbers[cells[i]];
      queue[known] = states[i];
      known += old == 0;
      const u32 number = old | (static_cast<u32>(known) & -u32{old == 0});
      numbers[cells[i]] = number, rows[i] = static_cast<i32>(number - 1);
    }
    return known;
  }
};

class Multiples {
 public:
  static constexpr u64 max_modulus = u64{1} << 30, max_cells = (u64{1} << 32) - 1;

  Multiples(const Scheme& scheme, Found classes, Control& control)
      : ring_(scheme.ring),
        letters_(scheme.letters),
        control_(control),
        classes_(std::move(classes)),
        cosets_(control, double(classes_.outputs.size())) {
    require(ring_.q <= max_modulus, "the modulus is too large for a table of multiples");
    for (int e = 0; e <= ring_.alpha; ++e) powers_.emplace_back(ring_.power(e));
    find_cosets();
    for (size_t c = 0; c < cosets_.size(); ++c) {
      cosets_[c].first_cell = cells_;
      cells_ += ring_.power(classes_.orders[c] - cosets_[c].agree);
    }
  }

  u64 cells() const { return cells_; }
  // What `search` needs beside the automaton.
  double bytes() const {
    return 4.0 * double(cells_ + fields * classes_.transitions.size()) +
           16.0 * double(tasks_at_once() * block_size() * letters_);
  }

  // As in `Search`, the threads read the table, and one of them then numbers the new states.
  Found search(Team& team) const {
    require(cells_ <= max_cells, "the table has too many cells");
    const Buffer<u32> maps = affine_maps();
    const Buffer<u32> numbers(control_, double(cells_));  // 1 + the state's number, or 0
    touch(numbers, team);
    Found found(control_);
    Buffer<i64>& queue = found.outputs;  // a state waits in the place of its output
    const u64 start = powers_[classes_.orders[0]].reduce(classes_.first_unit) / ring_.power(cosets_[0].agree);
    queue.grow(1);
    queue[0] = static_cast<i64>(start), numbers[start] = 1;

    const size_t block = block_size();
    std::vector<Steps> steps;
    while (steps.size() < tasks_at_once()) steps.emplace_back(control_, block * letters_);
    for (size_t done = 0, known = 1; done < known;) {
      const size_t end = std::min(known, done + steps.size() * block),
                   tasks = (end - done + block - 1) / block;
      const auto rows = [&](size_t task) { return &found.transitions[(done + task * block) * letters_]; };
      reserve_rows(found.transitions, known, letters_);
      team.run(tasks, 4.0 * double((end - done) * letters_), [&](size_t task, size_t) {
        const std::span states(&queue[done + task * block], std::min(block, end - done - task * block));
        vectorised([&] { expand(states, maps.data(), steps[task]); });
        steps[task].look_up(states.size() * letters_, numbers.data(), rows(task));
      });
      for (size_t task = 0; task < tasks; ++task) {
        if (known + steps[task].missed > 0x7FFFFFFE)
          control_.refuse("an automaton has fewer than 2^31 states");
        queue.grow(double(known + steps[task].missed));
        known = steps[task].number(numbers.data(), queue.data(), known, rows(task));
      }
      done = end;
      control_.progress("states", known);
      control_.check_states(known);
      queue.shrink(known);
    }
    return found;
  }

 private:
  static constexpr size_t task_size = 8192;

  // The units of a class are `offset` mod p^agree.
  struct Coset {
    u64 offset, first_cell;
    int agree;
    bool reached, changed;
  };

  // A letter takes j to (shift + factor * j) mod size, in the cells of some class from `base` on.
  // The maps are stored as [class][field][letter].
  enum Field : size_t { shift, factor, size, base, fields };

  size_t block_size() const { return std::clamp<size_t>(task_size / letters_, 1, cells_); }
  size_t tasks_at_once() const {
    const bool shared = control_.threads > 1 && double(cells_) * double(letters_) > 1 << 19;
    return shared ? static_cast<size_t>(control_.threads) * (letters_ > task_size ? 1 : 8) : 1;
  }

  // Widens the coset of class c until it holds every unit that is `unit` mod p^agree.
  bool widen(size_t c, u64 unit, int agree) {
    Coset& coset = cosets_[c];
    agree = std::min(agree, classes_.orders[c]);
    if (coset.reached) {
      agree = ring_.valuation(ring_.add(unit, ring_.neg(coset.offset)), std::min(agree, coset.agree));
      if (agree == coset.agree) return false;
    }
    coset = {powers_[agree].reduce(unit), 0, agree, true, true};
    return true;
  }

  void find_cosets() {
    for (bool again = widen(0, classes_.first_unit, ring_.alpha); std::exchange(again, false);) {
      for (size_t c = 0; c < cosets_.size(); ++c) {
        if (!std::exchange(cosets_[c].changed, false)) continue;
        const Coset from = cosets_[c];
        for (size_t at = c * letters_; at < (c + 1) * letters_; ++at)
          again |= widen(classes_.transitions[at], ring_.mul(from.offset, classes_.units[at]), from.agree);
        if (c % 256 == 0) control_.poll();
      }
    }
  }

  Buffer<u32> affine_maps() const {
    Buffer<u32> maps(control_, double(fields * classes_.transitions.size()));
    for (size_t c = 0, at = 0; c < cosets_.size(); ++c) {
      for (size_t d = 0; d < letters_; ++d, ++at) {
        const int order = classes_.orders[classes_.transitions[at]];
        const Coset &from = cosets_[c], &to = cosets_[classes_.transitions[at]];
        const auto high_digits = [&](u64 x) {
          return static_cast<u32>(powers_[order].reduce(x * classes_.units[at])) / u32(ring_.power(to.agree));
        };
        u32* map = &maps[c * fields * letters_ + d];
        map[shift * letters_] = high_digits(from.offset);
        map[factor * letters_] = high_digits(ring_.power(from.agree));
        map[size * letters_] = static_cast<u32>(ring_.power(order - to.agree));
        map[base * letters_] = static_cast<u32>(to.first_cell);
      }
      if (c % 256 == 0) control_.poll();
    }
    return maps;
  }

  // The system clears a page when it is first written. All threads share that work.
  void touch(const Buffer<u32>& table, Team& team) const {
    constexpr size_t page = 1024, stretch = 512 * page;
    team.run((table.size() + stretch - 1) / stretch, double(table.size()), [&](size_t i, size_t) {
      for (size_t at = i * stretch; at < std::min(table.size(), (i + 1) * stretch); at += page) table[at] = 0;
      control_.poll();
    });
  }

  // Finds where the states go, and gives each its output.
  void expand(std::span<i64> states, const u32* maps, Steps& steps) const {
    const size_t n = letters_;
    for (size_t s = 0; s < states.size(); ++s) {
      const size_t c = static_cast<u64>(states[s]) >> 32;
      const u32 j = static_cast<u32>(states[s]);
      step(j, maps + c * fields * n, &classes_.transitions[c * n], n, &steps.cells[s * n],
           &steps.states[s * n]);
      const u64 unit = cosets_[c].offset + ring_.power(cosets_[c].agree) * j;
      states[s] = static_cast<i64>(ring_.reduce(unit * classes_.outputs[c]));
    }
  }

  // As in the vector kernel, doubles give the quotient to within 1, and integers correct it.
  static void step(u32 j, const u32* map, const i32* targets, size_t n, u32* __restrict cells,
                   i64* __restrict states) {
    for (size_t d = 0; d < n; ++d) {
      const u32 a = map[shift * n + d], b = map[factor * n + d];
      const i32 m = static_cast<i32>(map[size * n + d]);
      const i32 quotient = static_cast<i32>((double(i32(a)) + double(i32(b)) * double(i32(j))) / double(m));
      i32 r = static_cast<i32>(a + b * j - u32(quotient) * u32(m));
      r += (r >> 31 & m) - m;
      r += r >> 31 & m;
      cells[d] = map[base * n + d] + u32(r);
      states[d] = i64{targets[d]} << 32 | r;
    }
  }

  const Ring& ring_;
  const size_t letters_;
  Control& control_;
  Found classes_;
  Buffer<Coset> cosets_;
  std::vector<Reducer> powers_;
  u64 cells_ = 0;
};

}  // namespace

Found search_classes(const Scheme& scheme, bool keep_units, Control& control) {
  Team team(control);
  return with_stepper(scheme, true, control, [&]<class Word, size_t W>(const Stepper<Word>& stepper) {
    return Search<Word, W>(stepper, scheme.letters, keep_units, team, control).finish();
  });
}

u64 count_cells(const Scheme& scheme, Control& control) {
  return Multiples(scheme, search_classes(scheme, true, control), control).cells();
}

// Which search is quicker is not known beforehand, so the hashed one runs
// beside that of the classes, and then until it has shown that the table is not far too large.
Found search_states(const Scheme& scheme, Control& control) {
  constexpr size_t states_for_each_class = 16, cells_for_each_state = 256, small_table = 1 << 16;
  Team team(control);
  return with_stepper(scheme, false, control, [&]<class Word, size_t W>(const Stepper<Word>& stepper) {
    std::optional<Search<Word, W>> hashed;
    const auto ends_by = [&](size_t most) {
      if (!hashed) hashed.emplace(stepper, scheme.letters, false, team, control);
      return hashed->advance(most);
    };
    const auto table_if_it_pays = [&]() -> std::optional<Multiples> {
      if (scheme.ring.q > Multiples::max_modulus || scheme.ring.q < 8) return {};
      const Stepper<Word> up_to_units(scheme, true, control);
      Search<Word, W> classes(up_to_units, scheme.letters, true, team, control);
      for (size_t most = 16 + 4096 / scheme.letters; !classes.advance(most); most += most / 2)
        if (ends_by(states_for_each_class * most)) return {};
      Multiples table(scheme, classes.finish(), control);
      if (table.cells() > Multiples::max_cells || 2 * table.bytes() > control.memory_left()) return {};
      if (table.cells() > small_table && ends_by(table.cells() / cells_for_each_state)) return {};
      return table;
    };
    if (const std::optional<Multiples> table = table_if_it_pays()) {
      hashed.reset();
      return table->search(team);
    }
    ends_by(0);
    return hashed->finish();
  });
}

}  // namespace christol
