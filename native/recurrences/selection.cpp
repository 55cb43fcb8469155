// Laporta's elimination with n at one point mod a prime. It only advises: nothing is proved here.
//
// Higher columns are eliminated first. A probe that the identities and the masters before it do not
// determine is a new master. Undoing the elimination for one random sum of the other probes then shows
// which identities they need.

#include <algorithm>
#include <numeric>
#include <random>

#include "recurrences/recurrences.hpp"

namespace christol {
namespace {

u64 multiply_add(u64 a, u64 b, u64 c) {
  const u128 product = u128{a} * b + c;
  const u64 sum = (static_cast<u64>(product) & trial_prime) + static_cast<u64>(product >> 61);
  return sum >= trial_prime ? sum - trial_prime : sum;
}

size_t row_start(const SparseRows& rows, size_t i) { return i ? static_cast<size_t>(rows.ends[i - 1]) : 0; }

void validate(const SparseRows& rows, size_t columns) {
  require(rows.columns.size() == rows.values.size() && std::ranges::is_sorted(rows.ends) &&
              (rows.ends.empty() || rows.ends[0] >= 0) &&
              row_start(rows, rows.ends.size()) == rows.columns.size(),
          "the shapes do not agree");
  for (i32 column : rows.columns)
    require(column >= 0 && size_t(column) < columns, "a column is out of range");
  for (u64 value : rows.values) require(value < trial_prime, "an entry is not reduced");
}

class Echelon {
 public:
  Echelon(size_t columns, Control& control)
      : entries_(control), pivot_of_(columns, -1), dense_(columns), marks_(columns / 64 + 1) {}

  u64 work = 0;

  // Reduces a row. If something is left it becomes a pivot, which remembers `source`.
  bool add(const SparseRows& rows, size_t i, i32 source) {
    size_t top = 0;
    for (size_t at = row_start(rows, i); at < size_t(rows.ends[i]); ++at) {
      accumulate(size_t(rows.columns[at]), 1, rows.values[at]);
      top = std::max(top, size_t(rows.columns[at]));
    }
    rest_.clear(), used_.clear();
    for (size_t word = top / 64 + 1; word-- > 0;)
      while (marks_[word]) {
        const int bit = 63 - __builtin_clzll(marks_[word]);
        marks_[word] ^= u64{1} << bit;
        clear(64 * word + size_t(bit));
      }
    work += top / 512 + 8;
    if (rest_.empty()) return false;
    const u64 inverse = field_.inverse(rest_[0].value);
    Pivot pivot{source, inverse, size_, size_ + rest_.size() - 1, size_ + rest_.size() - 1 + used_.size()};
    entries_.grow(double(pivot.end));
    for (const Entry& e : std::span(rest_).subspan(1))
      entries_[size_++] = {e.index, multiply_add(e.value, inverse, 0)};
    for (const Entry& e : used_) entries_[size_++] = e;
    pivot_of_[rest_[0].index] = static_cast<i32>(pivots_.size());
    pivots_.push_back(pivot);
    return true;
  }

  // Counts the row that has just been reduced to nothing into the random sum.
  void want_last() {
    weights_.resize(pivots_.size());
    const u64 weight = random_() % trial_prime;
    for (const Entry& e : used_) weights_[e.index] = multiply_add(weight, e.value, weights_[e.index]);
  }

  std::vector<i32> sources_of_sum() {
    std::vector<i32> sources;
    for (size_t i = weights_.size(); i-- > 0;) {
      if (!weights_[i]) continue;
      const Pivot& pivot = pivots_[i];
      const u64 weight = multiply_add(weights_[i], pivot.scale, 0);
      if (pivot.source >= 0) sources.push_back(pivot.source);
      for (size_t at = pivot.history; at < pivot.end; ++at)
        weights_[entries_[at].index] = multiply_add(weight, entries_[at].value, weights_[entries_[at].index]);
    }
    return sources;
  }

 private:
  struct Entry {
    size_t index;
    u64 value;
  };
  // Its entries after the leading 1, then the multiples of earlier pivots that were added to its source.
  struct Pivot {
    i32 source;
    u64 scale;
    size_t first, history, end;
  };

  void accumulate(size_t column, u64 a, u64 b) {
    dense_[column] = multiply_add(a, b, dense_[column]);
    marks_[column / 64] |= u64{1} << column % 64;
  }

  void clear(size_t column) {
    const u64 value = std::exchange(dense_[column], 0);
    if (!value) return;
    if (pivot_of_[column] < 0) return rest_.push_back({column, value});
    const Pivot& pivot = pivots_[size_t(pivot_of_[column])];
    used_.push_back({size_t(pivot_of_[column]), trial_prime - value});
    for (size_t at = pivot.first; at < pivot.history; ++at)
      accumulate(entries_[at].index, trial_prime - value, entries_[at].value);
    work += pivot.history - pivot.first + 2;
  }

  const Ring field_{trial_prime, 1};
  Buffer<Entry> entries_;
  size_t size_ = 0;
  std::vector<Pivot> pivots_;
  std::vector<i32> pivot_of_;
  std::vector<u64> dense_, marks_, weights_;
  std::vector<Entry> rest_, used_;
  std::mt19937_64 random_;
};

// Rows with a low leading column come first, and among those the short ones.
std::vector<i32> simplest_first(const SparseRows& rows) {
  std::vector<std::pair<i32, size_t>> keys;
  for (size_t i = 0; i < rows.ends.size(); ++i) {
    const auto row = rows.columns.subspan(row_start(rows, i), size_t(rows.ends[i]) - row_start(rows, i));
    keys.emplace_back(row.empty() ? 0 : std::ranges::max(row), row.size());
  }
  std::vector<i32> order(keys.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](i32 i) { return keys[size_t(i)]; });
  return order;
}

}  // namespace

Selection select_rows(const SparseRows& identities, const SparseRows& probes, std::span<const i32> successors,
                      size_t targets, size_t columns, u64 max_work, Control& control) {
  require(columns < 1 << 30 && identities.ends.size() < 1 << 30, "the system is too large");
  validate(identities, columns), validate(probes, columns);
  require(successors.size() == probes.ends.size() && targets <= successors.size(), "the shapes do not agree");
  for (i32 next : successors) require(next >= -1 && next < i64(successors.size()), "a probe is out of range");
  control.claim(80.0 * double(columns) + 24.0 * double(identities.ends.size()));
  Echelon echelon(columns, control);
  Selection found;
  size_t done = 0;
  for (i32 i : simplest_first(identities)) {
    echelon.add(identities, size_t(i), i);
    if ((found.work = echelon.work) > max_work) return found;
    if (++done % 64 == 0) control.progress("identities", done, identities.ends.size());
  }
  std::vector<i32> queue(targets);
  std::iota(queue.begin(), queue.end(), 0);
  std::vector<bool> is_queued(successors.size());
  std::fill_n(is_queued.begin(), targets, true);
  for (size_t at = 0; at < queue.size(); ++at) {
    const size_t probe = size_t(queue[at]);
    control.poll();
    if (!echelon.add(probes, probe, -1)) {
      echelon.want_last();
      found.dependent.push_back(queue[at]);
      continue;
    }
    found.masters.push_back(queue[at]);
    const i32 next = successors[probe];
    if (next < 0) return found;
    if (!is_queued[size_t(next)]) is_queued[size_t(next)] = true, queue.push_back(next);
  }
  found.is_closed = true, found.rows = echelon.sources_of_sum();
  return found;
}

}  // namespace christol
