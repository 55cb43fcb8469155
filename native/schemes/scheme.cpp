// The values of a scheme at indices.

#include "schemes/scheme.hpp"

#include <algorithm>
#include <span>

#include "arithmetic/speller.hpp"
#include "runtime/team.hpp"

namespace christol {
namespace {

// Reads letters one by one. Entries are kept mod q: the excess over p^(e[i]) never reaches an output.
class Walker {
 public:
  explicit Walker(const Scheme& scheme) : scheme_(scheme), x_(scheme.rank()), next_(scheme.rank()) {}

  void restart() { std::ranges::copy(scheme_.initial, x_.begin()); }
  void read(size_t letter) {
    const size_t r = x_.size();
    for (size_t j = 0; j < r; ++j) next_[j] = product(scheme_.matrices.data() + letter * r * r + j, r);
    x_.swap(next_);
  }
  u64 output() const { return product(scheme_.final.data(), 1); }

 private:
  u64 product(const u64* column, size_t stride) const {
    const Ring& ring = scheme_.ring;
    u64 sum = 0;
    if (ring.p == 2 || (ring.q < 1 << 27 && x_.size() < 1024)) {
      for (size_t i = 0; i < x_.size(); ++i) sum += x_[i] * column[i * stride];
      return ring.reduce(sum);
    }
    for (size_t i = 0; i < x_.size(); ++i) sum = ring.add(sum, ring.mul(x_[i], column[i * stride]));
    return sum;
  }

  const Scheme& scheme_;
  std::vector<u64> x_, next_;
};

}  // namespace

void Scheme::validate() const {
  const size_t r = rank();
  require(letters >= 2 && initial.size() == r && final.size() == r && matrices.size() == letters * r * r,
          "the shapes do not agree");
  for (size_t i = 0; i < r; ++i) {
    require(exponents[i] >= 1 && exponents[i] <= ring.alpha, "an exponent is out of range");
    require(initial[i] < ring.power(exponents[i]) && final[i] < ring.q, "an entry is not reduced");
  }
  for (size_t at = 0; at < matrices.size(); at += r)
    for (size_t j = 0; j < r; ++j)
      require(matrices[at + j] < ring.power(exponents[j]), "an entry is not reduced");
}

u64 value_of_word(const Scheme& scheme, std::span<const i64> word, Control& control) {
  Walker walker(scheme);
  walker.restart();
  for (size_t i = 0; i < word.size(); ++i) {
    require(word[i] >= 0 && static_cast<size_t>(word[i]) < scheme.letters, "a letter is out of range");
    walker.read(static_cast<size_t>(word[i]));
    if (i % 1024 == 0) control.progress("digits", i, word.size());
  }
  return walker.output();
}

void scheme_values(const Scheme& scheme, std::span<const u64> indices, size_t arity, i64* values,
                   Control& control) {
  const Speller speller(scheme.ring.p, arity, scheme.letters);
  in_blocks(indices.size() / arity, 256, 200, control, [&](size_t first, size_t end) {
    Walker walker(scheme);
    for (size_t i = first; i < end; ++i) {
      walker.restart();
      speller.spell(&indices[i * arity], [&](size_t letter) { walker.read(letter); });
      values[i] = static_cast<i64>(walker.output());
    }
  });
}

}  // namespace christol
