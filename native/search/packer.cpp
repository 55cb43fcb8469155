// The steps that are compiled for each instruction set. Here that happens once, not in every search.

#include "search/packer.hpp"

namespace christol {

// Scales each image so that its first entry of least valuation is a power of p. That fixes the
// unit up to those that fix the vector, so the result is the same for all of a class.
template <class Word>
void Packer<Word>::normalise(size_t count, Scratch& s) const {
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

template <class Word>
void Packer<Word>::join(size_t count, Scratch& s) const {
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

template <class Word>
void Packer<Word>::start(Scratch& s) const {
  for (size_t j = 0; j < r_; ++j) s.images[j * stride] = static_cast<Word>(scheme_.initial[j] * scale(j));
  pack(1, s);
}

template <class Word>
void Packer<Word>::pack(size_t count, Scratch& s) const {
  vectorised([&] {
    if (invert_) normalise(count, s);
    join(count, s);
  });
}

template class Packer<u32>;
template class Packer<u64>;

}  // namespace christol
