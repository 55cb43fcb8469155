// The expansion of R / Q on a region, slice by slice, keeping only the slices still needed.
//
// Each division by a factor is a pass with its own ring of slices. Pass j runs j slices behind
// the first, so that all passes can work at once.
#pragma once

#include <map>

#include "runtime/buffer.hpp"
#include "runtime/team.hpp"
#include "series/region.hpp"

namespace christol {

// Calls visit(slice, read) for each slice in turn; read(x) is the coefficient at x in that slice.
template <class Word, class Visit>
void stream(const Ring& ring, const Region& region, const std::vector<Factor>& factors,
            const Polynomial& numerator, Control& control, Visit&& visit) {
  static const Polynomial one;
  const Layout layout(region, factors);
  std::vector<const Polynomial*> passes;
  for (const Factor& factor : factors) passes.insert(passes.end(), factor.power, &factor.tail);
  if (passes.empty()) passes.push_back(&one);
  const i64 count = std::ssize(passes), slots = layout.depth + 1 + (count > 1 && layout.depth == 0);
  const i64 slices = region.high[0] - region.low[0] + 1;
  control.progress("slices of the series", 0, slices);
  Buffer<Word> cells(control, layout.slice_size * double(slots) * double(count));
  const i64 size = static_cast<i64>(layout.slice_size);
  const auto slot = [&](i64 pass, i64 s) {
    return cells.data() + (pass * slots + (s + slots) % slots) * size;
  };

  std::map<i64, Polynomial> seeds;
  for (const Monomial& term : numerator)
    if (region.contains(term.exponent)) seeds[term.exponent[0] - region.low[0]].push_back(term);
  // Where no lower bound tightens from one slice to the next, what a slot held before is never read.
  const bool widening = std::ranges::all_of(region.bands, [](const Band& band) { return band.form[0] >= 0; });

  std::vector<std::vector<Run>> rows(slots + count);
  std::vector<std::vector<Term>> terms(count);
  const auto rows_of = [&](i64 s) -> auto& { return rows[s % std::ssize(rows)]; };
  const auto clear = [&](Word* out, i64 s) {
    for (const Run& row : rows_of(s)) std::fill_n(out + row.start, row.length, 0);
  };
  constexpr size_t stretch = 256;
  Team team(control);
  const bool rows_in_parallel = count == 1 && std::ranges::all_of(*passes[0], [](const Monomial& term) {
                                  return term.exponent[0] > 0;
                                });
  const auto divide = [&](i64 pass, i64 s) {
    Word* out = slot(pass, s);
    const Word* seed = pass ? slot(pass - 1, s) : nullptr;
    if (!widening && s >= slots) clear(out, s - slots);
    if (const auto found = seeds.find(s); pass == 0 && found != seeds.end()) {
      clear(out, s);
      for (const auto& [x, c] : found->second) out[layout.place(x)] = static_cast<Word>(c);
      seed = out;
    }
    terms[pass].clear();
    for (const auto& [e, c] : *passes[pass])
      terms[pass].push_back({slot(pass, s - e[0]) - out - layout.displacement(e), ring.neg(c)});
    const std::span<const Run> all = rows_of(s);
    const size_t stretches = (all.size() + stretch - 1) / stretch;
    const auto sweep = [&](size_t i) {
      combine(ring, out, seed, out, terms[pass],
              all.subspan(i * stretch, std::min(stretch, all.size() - i * stretch)));
      if (i) control.poll();
    };
    if (!rows_in_parallel) {
      for (size_t i = 0; i < stretches; ++i) sweep(i);
      return;
    }
    // The kernel writes back a few words past a row, so neighbouring stretches take turns.
    for (size_t odd = 0; odd < 2; ++odd)
      team.run((stretches + 1 - odd) / 2, 100.0 * double(all.size()),
               [&](size_t i, size_t) { sweep(2 * i + odd); });
  };

  const double work = layout.slice_size * double(count) * (slices > 1000 ? 8 : 1);
  for (i64 tick = 0; tick < slices + count - 1; ++tick) {
    if (tick < slices) {
      rows_of(tick).clear();
      region.rows(region.low[0] + tick,
                  [&](const Point& x, i64 n) { rows_of(tick).push_back({layout.place(x), n}); });
    }
    team.run(count, work, [&](size_t index, size_t) {
      const i64 pass = static_cast<i64>(index), s = tick - pass;
      if (s >= 0 && s < slices) divide(pass, s);
    });
    if (const i64 s = tick - count + 1; s >= 0) {
      const Word* done = slot(count - 1, s);
      visit(region.low[0] + s,
            [&](const Point& x) { return region.contains(x) ? done[layout.place(x)] : Word{0}; });
      control.progress("slices of the series", s, slices);
    }
  }
}

}  // namespace christol
