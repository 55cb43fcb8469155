// The successors of many packed states of a scheme at once.
//
// States are unpacked into one row for each coordinate, so that a matrix product is the vector
// kernel. Coordinate j is computed as p^(alpha - e[j]) times itself, so that all are mod q.
#pragma once

#include <bit>
#include <optional>

#include "buffer.hpp"
#include "combine.hpp"
#include "scheme.hpp"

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
  void start(Scratch& s) const {
    for (size_t j = 0; j < r_; ++j) s.images[j * stride] = static_cast<Word>(scheme_.initial[j] * scale(j));
    pack(1, s);
  }

  void unpack(const u64* keys, size_t count, Word* rows) const {
    for (size_t j = 0; j < r_; ++j) {
      const auto [word, shift, mask] = fields_[j];
      Word* row = rows + j * stride;
      for (size_t b = 0, w = words_; b < count; ++b)
        row[b] = static_cast<Word>(keys[b * w + word] >> shift & mask);
    }
  }

  // Fills s.keys, and s.units when searching up to units.
  void successors(const Word* rows, size_t count, size_t letter, Scratch& s) const {
    for (size_t j = 0; j < r_; ++j) apply(letter * r_ + j, rows, count, &s.images[j * stride]);
    pack(count, s);
  }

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

  // Scales each image so that its first entry of least valuation is a power of p. That fixes the
  // unit up to those that fix the vector, so the result is the same for all of a class.
  void normalise(size_t count, Scratch& s) const {
    Word* units = s.units.data();
    std::fill_n(units, count, 0);
    Word left = 1;
    for (int e = 0; e < ring_.alpha && left; ++e) {
      const ExactDivisor power = ring_.divisor(e), next = ring_.divisor(e + 1);
      for (size_t j = 0; j < r_ && left; ++j) {
        if (ring_.alpha - scheme_.exponents[j] > e) continue;
        const Word* row = &s.images[j * stride];
        left = 0;
        for (size_t b = 0; b < count; ++b) {
          const Word found = next.divides(row[b]) ? 0 : power.quotient(row[b]);
          units[b] |= found & -Word{units[b] == 0};
          left |= units[b] == 0;
        }
      }
    }
    for (size_t b = 0; b < count; ++b) units[b] += units[b] == 0;
    (*invert_)(units, s.inverses.data(), s.spare.data(), count);
    for (size_t j = 0; j < r_; ++j) multiply(ring_, &s.images[j * stride], s.inverses.data(), count);
  }

  void pack(size_t count, Scratch& s) const {
    if (invert_) normalise(count, s);
    u64* keys = s.keys.data();
    const size_t w = words_;
    std::fill_n(keys, count * w, 0);
    for (size_t j = 0; j < r_; ++j) {
      const auto [word, shift, mask] = fields_[j];
      const ExactDivisor divisor = ring_.divisor(ring_.alpha - scheme_.exponents[j]);
      const Word* row = &s.images[j * stride];
      if (w == 1)
        for (size_t b = 0; b < count; ++b) keys[b] |= u64{divisor.quotient(row[b])} << shift;
      else if (w == 2)
        for (size_t b = 0; b < count; ++b) {
          const u64 field = u64{divisor.quotient(row[b])} << shift;
          keys[2 * b] |= word ? 0 : field, keys[2 * b + 1] |= word ? field : 0;
        }
      else
        for (size_t b = 0; b < count; ++b) keys[b * w + word] |= u64{divisor.quotient(row[b])} << shift;
    }
  }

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
