// The successors of many packed states of a scheme at once.
//
// States are unpacked into one row for each coordinate, so that a matrix product is the vector
// kernel. Coordinate j is computed as p^(alpha - e[j]) times itself, so that all are mod q.
#pragma once

#include <bit>
#include <optional>

#include "arithmetic/combine.hpp"
#include "schemes/scheme.hpp"

namespace christol {

// Inverses of units: a table mod a small power of p, then Newton's iteration.
class Inverter {
 public:
  explicit Inverter(const Ring& ring) : ring_(ring), small_(ring.p, table_exponent(ring)), table_(small_.q) {
    for (u64 x = 1; x < small_.q; ++x)
      if (x % ring.p) table_[x] = static_cast<u32>(small_.inverse(x));
  }

  template <class Word>
  void operator()(const Word* units, Word* inverses, Word* spare, size_t count) const {
    const Word q = static_cast<Word>(ring_.q);
    for (size_t b = 0; b < count; ++b) inverses[b] = table_[small_.reduce(units[b])];
    for (int known = small_.alpha; known < ring_.alpha; known *= 2) {
      std::copy_n(units, count, spare);
      multiply(ring_, spare, inverses, count);
      for (size_t b = 0; b < count; ++b) spare[b] = Word(2 - spare[b] + (spare[b] > 2 ? q : 0));
      multiply(ring_, inverses, spare, count);
    }
  }

 private:
  static int table_exponent(const Ring& ring) {
    require(ring.p < 1 << 24, "p is too large for a scheme");
    int e = 1;
    while (e < ring.alpha && ring.power(e + 1) <= 1024) ++e;
    return e;
  }

  const Ring& ring_;
  const Ring small_;
  std::vector<u32> table_;
};

template <class Word>
class Stepper {
 public:
  static constexpr size_t block = 256;
  static constexpr size_t stride = block + 16;

  // Room for one thread's work on a block of states.
  struct Scratch {
    std::vector<Word> rows, images, units = std::vector<Word>(stride), inverses = units, spare = units;
    std::vector<u64> keys;
    std::vector<u32> hashes = std::vector<u32>(block);
    std::vector<i32> ids = std::vector<i32>(block);
  };

  Stepper(const Scheme& scheme, bool up_to_units, Control& control)
      : scheme_(scheme), ring_(scheme.ring), r_(scheme.rank()), terms_(control), ends_{0} {
    int used = 0;
    for (int e : scheme.exponents) {
      const int bits = static_cast<int>(std::bit_width(ring_.power(e) - 1));
      if (used + bits > 64) ++words_, used = 0;
      fields_.push_back({words_ - 1, used, (u64{1} << bits) - 1});
      used += bits;
    }
    for (size_t d = 0; d < scheme.letters; ++d)
      for (size_t j = 0; j < r_; ++j) add_form([&](size_t i) { return scheme.entry(d, i, j) * scale(j); });
    add_form([&](size_t i) { return scheme.final[i]; });
    for (size_t d = 0; d < scheme.letters; ++d)
      add_form([&](size_t i) {
        u64 sum = 0;
        for (size_t j = 0; j < r_; ++j)
          sum = ring_.add(sum, ring_.mul(scheme.entry(d, i, j), scheme.final[j]));
        return sum;
      });
    if (up_to_units) invert_.emplace(ring_);
  }

  size_t words() const { return words_; }

  Scratch scratch() const {
    Scratch s;
    s.rows.resize((r_ + 1) * stride);
    s.images.resize((r_ + 1) * stride);
    s.keys.resize(block * words_);
    return s;
  }

  // Puts the key of the initial state, and the unit taken out of it, first in the scratch.
  void start(Scratch& s) const;

  void unpack(const u64* keys, size_t count, Word* rows) const {
    for (size_t j = 0; j < r_; ++j) {
      const auto [word, shift, mask] = fields_[j];
      Word* row = rows + j * stride;
      for (size_t b = 0, w = words_; b < count; ++b)
        row[b] = static_cast<Word>(keys[b * w + word] >> shift & mask);
    }
  }

  // Fills s.keys, and s.units when searching up to units.
  void successors(const Word* rows, size_t count, size_t letter, Scratch& s) const;

  const Word* outputs(const Word* rows, size_t count, Scratch& s) const {
    return apply(scheme_.letters * r_, rows, count, s.images.data());
  }
  const Word* outputs_after(const Word* rows, size_t count, size_t letter, Scratch& s) const {
    return apply(scheme_.letters * r_ + 1 + letter, rows, count, s.images.data());
  }

  // The e for which a state's order is p^e.
  int order(const u64* key) const {
    int most = 0;
    for (size_t j = 0; j < r_; ++j) {
      const int e = scheme_.exponents[j];
      most =
          std::max(most, e - ring_.valuation(key[fields_[j].word] >> fields_[j].shift & fields_[j].mask, e));
    }
    return most;
  }

 private:
  struct Field {
    size_t word;
    int shift;
    u64 mask;
  };

  u64 scale(size_t j) const { return ring_.power(ring_.alpha - scheme_.exponents[j]); }

  template <class Coefficient>
  void add_form(Coefficient&& coefficient) {
    size_t end = ends_.back();
    terms_.grow(double(end + r_));
    for (size_t i = 0; i < r_; ++i)
      if (const u64 c = coefficient(i)) terms_[end++] = {static_cast<i64>(i * stride), c};
    ends_.push_back(end);
  }

  const Word* apply(size_t form, const Word* rows, size_t count, Word* out) const {
    combine<Word>(ring_, out, nullptr, rows, {terms_.data() + ends_[form], terms_.data() + ends_[form + 1]},
                  count);
    return out;
  }

  void normalise(size_t count, Scratch& s) const;
  void pack(size_t count, Scratch& s) const;

  const Scheme& scheme_;
  const Ring& ring_;
  const size_t r_;
  size_t words_ = 1;
  std::vector<Field> fields_;
  Buffer<Term> terms_;        // the linear forms: matrix columns, the output, the output after each letter
  std::vector<size_t> ends_;  // where each form's terms end
  std::optional<Inverter> invert_;
};

// Calls f.operator()<Word, W>(stepper) with the word type and the key length that suit the scheme.
template <class F>
auto with_stepper(const Scheme& scheme, bool up_to_units, Control& control, F&& f) {
  return with_word(scheme.ring, [&]<class Word>(Word) {
    const Stepper<Word> stepper(scheme, up_to_units, control);
    if (stepper.words() == 1) return f.template operator()<Word, 1>(stepper);
    if (stepper.words() == 2) return f.template operator()<Word, 2>(stepper);
    return f.template operator()<Word, 0>(stepper);
  });
}

}  // namespace christol
