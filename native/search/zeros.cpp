// The least n with the output 0 mod p or p^2, without trying every letter at every state.
//
// States are taken up to units. A family is a set of them that differ by vectors that p kills, so all
// are affine combinations of at most rank + 1 of them, its corners. Hence:
//
// - A letter that sends all corners to one state sends the whole family there, or else to 0.
//   Only the first state of the family has to read it.
// - A letter can end at 0 only if it does so mod p, which the family decides. If two such letters
//   give the corners proportional outputs, only the smaller has to be tried.
//
// The levels are those of the plain search in witness.cpp, and so is the answer.

#include <deque>

#include "runtime/keyset.hpp"
#include "search/fan.hpp"
#include "search/hull.hpp"
#include "search/search.hpp"

namespace christol {
namespace {

// States or letters. They count against the memory limit.
class List {
 public:
  explicit List(Control& control) : items_(control) {}

  size_t size() const { return size_; }
  std::span<i32> all() const { return {items_.data(), size_}; }
  void clear() { size_ = 0; }
  void add(size_t item) {
    if (size_ == items_.size()) items_.grow(double(size_ + size_ / 2 + 16));
    items_[size_++] = static_cast<i32>(item);
  }

 private:
  Buffer<i32> items_;
  size_t size_ = 0;
};

struct Family {
  Family(const Ring& field, size_t rank, Control& control)
      : hull(field, rank, control), members(control), endings(control), splits(control) {}

  Hull hull;
  std::vector<i32> corners;  // the first has the least n of the family
  size_t compared = 0;       // how many corners `splits` accounts for
  List members;              // the states of this level
  List endings;              // the letters that have to be tried as the last digit, in order
  List splits;               // the letters that every member has to read
};

template <class Word, size_t W>
class ZeroSearch {
  static constexpr size_t block = Packer<Word>::block, stride = Packer<Word>::stride;
  static constexpr size_t max_families = 256;

 public:
  ZeroSearch(const Scheme& scheme, const Packer<Word>& packer, Control& control)
      : scheme_(scheme),
        field_(scheme.ring.p, 1),
        r_(scheme.rank()),
        letters_(scheme.letters),
        packer_(packer),
        control_(control),
        fan_(scheme, packer, control),
        scratch_(packer.scratch()),
        seen_(packer.words(), control),
        parents_(control, 1),
        residues_(r_, control),
        rows_(control) {}

  // For a scheme whose first output is not 0.
  std::optional<Witness> run() {
    packer_.start(scratch_);
    seen_.insert(scratch_.keys.data());
    while (end_ < seen_.size()) {
      if (!next_level()) return std::nullopt;
      std::optional<Edge> last;
      for (Family* family : level_) peek(*family, last);
      if (last) return digits(*last);
      for (Family* family : level_)
        if (!advance(*family)) return std::nullopt;
    }
    return Witness{};
  }

 private:
  struct Edge {
    i32 state, letter;
  };

  // Of two edges out of one level, whether the first spells the smaller n.
  bool before(Edge a, Edge b) const {
    while (a.letter == b.letter && a.state != b.state) a = parents_[a.state], b = parents_[b.state];
    return a.letter < b.letter;
  }

  std::vector<i64> digits(Edge last) const {
    std::vector<i64> digits{last.letter};
    for (i32 state = last.state; state != 0; state = parents_[state].state)
      digits.push_back(parents_[state].letter);
    return digits;
  }

  template <class F>
  void in_blocks(size_t count, F&& f) {
    for (size_t first = 0; first < count; first += block) {
      f(Range{first, std::min(block, count - first)});
      if (++blocks_done_ % 64 == 0) control_.progress("states", seen_.size());
    }
  }

  // A state is its residue plus a vector that p kills, which is a point over the field.
  void separate(i32 state) {
    const ExactDivisor p = scheme_.ring.divisor(1);
    for (size_t j = 0; j < r_; ++j) {
      const u64 x = packer_.coordinate(seen_.key(state), j);
      const bool wide = scheme_.exponents[j] == 2;
      residue_[j] = wide ? field_.reduce(x) : 0;
      point_[j] = wide ? p.quotient(x - residue_[j]) : x;
    }
  }

  // Sorts the new states into their families. False if there are too many.
  bool next_level() {
    for (Family* family : level_) family->members.clear();
    level_.clear();
    for (; end_ < seen_.size(); ++end_) {
      separate(static_cast<i32>(end_));
      const size_t number = residues_.insert(residue_.data());
      if (number == max_families) return false;
      if (number == families_.size()) families_.emplace_back(field_, r_, control_);
      Family& family = families_[number];
      if (family.members.size() == 0) level_.push_back(&family);
      family.members.add(end_);
      if (end_ % 4096 == 0) control_.poll();
    }
    for (Family* family : level_) find_corners(*family);
    return true;
  }

  void find_corners(Family& family) {
    const std::span members = family.members.all();
    const size_t known = family.corners.size();
    const auto earlier = [&](i32 a, i32 b) { return before({a, 0}, {b, 0}); };
    if (known == 0) std::swap(members[0], *std::ranges::min_element(members, earlier));
    in_blocks(members.size(), [&](Range range) {
      for (const i32 state : members.subspan(range.first, range.count)) {
        separate(state);
        if (family.hull.widen(point_)) family.corners.push_back(state);
      }
    });
    if (family.corners.size() > known) find_endings(family);
  }

  void find_endings(Family& family) {
    const size_t k = family.corners.size();
    const ExactDivisor top = scheme_.ring.divisor(scheme_.ring.alpha - 1);
    KeySet<0> forms(k, control_);
    std::vector<u64> form(k);
    const auto outputs = [&](size_t corner) { return &scratch_.images[corner * stride]; };
    family.endings.clear();
    in_blocks(letters_, [&](Range range) {
      size_t computed = 0;
      const auto compute = [&](size_t corners) {
        for (; computed < corners; ++computed)
          fan_.column(fan_.output_column(), seen_.key(family.corners[computed]), range, outputs(computed));
      };
      compute(1);
      for (size_t b = range.first == 0; b < range.count; ++b) {
        if (!top.divides(outputs(0)[b])) continue;
        compute(k);
        u64 inverse = 0;
        for (size_t i = 0; i < k; ++i) {
          const u64 output = top.quotient(outputs(i)[b]);
          if (inverse == 0) inverse = packer_.inverter().mod_p(output);
          form[i] = field_.reduce(output * inverse);
        }
        if (const size_t number = forms.insert(form.data()); number == family.endings.size())
          family.endings.add(range.first + b);
      }
    });
  }

  void unpack(std::span<const i32> states) {
    rows_.reshape(r_, states.size());
    for (size_t j = 0; j < r_; ++j)
      for (size_t b = 0; b < states.size(); ++b)
        rows_[j][b] = static_cast<Word>(packer_.coordinate(seen_.key(states[b]), j));
  }

  // Lowers `last` to the first edge out of the family's members that ends at the output 0.
  void peek(const Family& family, std::optional<Edge>& last) {
    if (family.endings.size() == 0) return;
    const std::span members = family.members.all();
    Word* outputs = scratch_.images.data();
    unpack(members);
    for (const i32 letter : family.endings.all()) {
      if (last && last->letter < letter) return;
      in_blocks(members.size(), [&](Range range) {
        fan_.column(fan_.output_column(), rows_, range, letter, outputs);
        if (std::count(outputs, outputs + range.count, 0) == 0) return;
        for (size_t b = 0; b < range.count; ++b)
          if (const Edge edge{members[range.first + b], letter};
              outputs[b] == 0 && (!last || before(edge, *last)))
            last = edge;
      });
    }
  }

  // Leaves the keys of the products in the scratch. The arguments are those of `Fan::column`.
  template <class... Factors>
  void successors(size_t count, const Factors&... factors) {
    for (size_t j = 0; j < r_; ++j) fan_.column(j, factors..., &scratch_.images[j * stride]);
    packer_.pack(count, scratch_);
  }

  // Numbers the keys in the scratch. A state of the next level keeps the first edge into it.
  template <class EdgeAt>
  void record(size_t count, EdgeAt&& edge_at) {
    auto& s = scratch_;
    vectorised([&] { seen_.find(s.keys.data(), count, s.hashes.data(), s.ids.data()); });
    parents_.grow(double(seen_.size() + count));
    for (size_t b = 0; b < count; ++b) {
      const size_t known = seen_.size(),
                   state = s.ids[b] < 0 ? seen_.insert(&s.keys[b * seen_.words()], s.hashes[b]) : s.ids[b];
      if (state == known || (state >= end_ && before(edge_at(b), parents_[state])))
        parents_[state] = edge_at(b);
    }
    control_.check_states(seen_.size());
  }

  void read(i32 state, Range letters) {
    successors(letters.count, seen_.key(state), letters);
    record(letters.count, [&](size_t b) { return Edge{state, static_cast<i32>(letters.first + b)}; });
  }

  // The first corner reads every letter, and the others are compared with it. The letter 0 always
  // counts as a split: it is no last digit, so `peek` has not shown that it sends no member to 0.
  void find_splits(Family& family) {
    const size_t words = seen_.words();
    std::vector<u64> expected(block * words);
    family.splits.clear();
    in_blocks(letters_, [&](Range range) {
      read(family.corners[0], range);
      expected.swap(scratch_.keys);
      u64 differences[block] = {range.first == 0};
      for (const i32 corner : std::span(family.corners).subspan(1)) {
        successors(range.count, seen_.key(corner), range);
        for (size_t b = 0; b < range.count; ++b)
          for (size_t i = b * words; i < (b + 1) * words; ++i)
            differences[b] |= expected[i] ^ scratch_.keys[i];
      }
      for (size_t b = 0; b < range.count; ++b)
        if (differences[b]) family.splits.add(range.first + b);
    });
    family.compared = family.corners.size();
  }

  // Finds the successors of the members. False if they are many and most letters split them.
  bool advance(Family& family) {
    if (family.compared < family.corners.size()) find_splits(family);
    const std::span members = family.members.all();
    if (4 * family.splits.size() > letters_) {
      if (members.size() > block) return false;
      for (const i32 state : members) in_blocks(letters_, [&](Range range) { read(state, range); });
      return true;
    }
    unpack(members);
    for (const i32 letter : family.splits.all())
      in_blocks(members.size(), [&](Range range) {
        successors(range.count, rows_, range, letter);
        record(range.count, [&](size_t b) { return Edge{members[range.first + b], letter}; });
      });
    return true;
  }

  const Scheme& scheme_;
  const Ring field_;
  const size_t r_, letters_;
  const Packer<Word>& packer_;
  Control& control_;
  Fan<Word> fan_;
  typename Packer<Word>::Scratch scratch_;
  KeySet<W> seen_;
  Buffer<Edge> parents_;
  KeySet<0> residues_;  // of the families
  std::deque<Family> families_;
  std::vector<Family*> level_;
  size_t end_ = 0;  // the first state of the next level
  size_t blocks_done_ = 0;
  Rows<Word> rows_;
  std::vector<u64> residue_ = std::vector<u64>(r_), point_ = residue_;
};

// Whether the maps and the output heed the orders of the coordinates, as those of a minimal scheme do.
bool respects_orders(const Scheme& scheme) {
  const size_t r = scheme.rank();
  const ExactDivisor p = scheme.ring.divisor(1);
  for (size_t i = 0; i < r; ++i) {
    if (scheme.exponents[i] == scheme.ring.alpha) continue;
    if (!p.divides(scheme.final[i])) return false;
    for (size_t d = 0; d < scheme.letters; ++d)
      for (size_t j = 0; j < r; ++j)
        if (scheme.exponents[j] == 2 && !p.divides(scheme.entry(d, i, j))) return false;
  }
  return true;
}

}  // namespace

std::optional<Witness> least_zero_by_families(const Scheme& scheme, Control& control) {
  if (scheme.ring.alpha > 2 || !respects_orders(scheme)) return std::nullopt;
  if (value_of_word(scheme, {}, control) == 0) return std::vector<i64>{};
  return with_word(scheme.ring, [&]<class Word>(Word) {
    const Packer<Word> packer(scheme, true);
    if (packer.words() == 1) return ZeroSearch<Word, 1>(scheme, packer, control).run();
    if (packer.words() == 2) return ZeroSearch<Word, 2>(scheme, packer, control).run();
    return ZeroSearch<Word, 0>(scheme, packer, control).run();
  });
}

}  // namespace christol
