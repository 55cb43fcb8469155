// The states of a scheme as keys: the coordinates side by side, in a few words.
//
// A block of states is unpacked into one row for each coordinate. Coordinate j of an image is
// computed as p^(alpha - e[j]) times itself, so that all are mod q.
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
    const u32 q = static_cast<u32>(small_.q);
    table_[1] = 1;
    for (u32 x = 2; x < q; ++x) {
      if (small_.divisor(1).divides(x)) continue;
      // (q / x) * x = -(q % x), so one inverse gives the next.
      const u64 known = table_[q % x];
      table_[x] = static_cast<u32>(known ? small_.mul(q - q / x, known) : small_.inverse(x));
    }
  }

  // Right mod p, but not reduced.
  u64 mod_p(u64 unit) const { return table_[small_.reduce(unit)]; }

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
class Packer {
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

  Packer(const Scheme& scheme, bool up_to_units) : scheme_(scheme), ring_(scheme.ring), r_(scheme.rank()) {
    int used = 0;
    for (int e : scheme.exponents) {
      const int bits = static_cast<int>(std::bit_width(ring_.power(e) - 1));
      if (used + bits > 64) ++words_, used = 0;
      fields_.push_back({words_ - 1, used, (u64{1} << bits) - 1});
      used += bits;
    }
    if (up_to_units) invert_.emplace(ring_);
  }

  size_t words() const { return words_; }
  const Inverter& inverter() const { return *invert_; }
  u64 scale(size_t j) const { return ring_.power(ring_.alpha - scheme_.exponents[j]); }

  Scratch scratch() const {
    Scratch s;
    s.rows.resize((r_ + 1) * stride);
    s.images.resize((r_ + 1) * stride);
    s.keys.resize(block * words_);
    return s;
  }

  // Puts the key of the initial state, and the unit taken out of it, first in the scratch.
  void start(Scratch& s) const;

  // From s.images, fills s.keys, and s.units when searching up to units.
  void pack(size_t count, Scratch& s) const;

  void unpack(const u64* keys, size_t count, Word* rows) const {
    for (size_t j = 0; j < r_; ++j) {
      const auto [word, shift, mask] = fields_[j];
      Word* row = rows + j * stride;
      for (size_t b = 0, w = words_; b < count; ++b)
        row[b] = static_cast<Word>(keys[b * w + word] >> shift & mask);
    }
  }

  u64 coordinate(const u64* key, size_t j) const {
    return key[fields_[j].word] >> fields_[j].shift & fields_[j].mask;
  }

  // The e for which a state's order is p^e.
  int order(const u64* key) const {
    int most = 0;
    for (size_t j = 0; j < r_; ++j) {
      const int e = scheme_.exponents[j];
      most = std::max(most, e - ring_.valuation(coordinate(key, j), e));
    }
    return most;
  }

 protected:
  const Scheme& scheme_;
  const Ring& ring_;
  const size_t r_;

 private:
  struct Field {
    size_t word;
    int shift;
    u64 mask;
  };

  void normalise(size_t count, Scratch& s) const;
  void join(size_t count, Scratch& s) const;

  size_t words_ = 1;
  std::vector<Field> fields_;
  std::optional<Inverter> invert_;
};

}  // namespace christol
