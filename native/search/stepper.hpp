// The successors of many packed states of a scheme at once.
//
// With one row for each coordinate, a matrix product is the vector kernel.
#pragma once

#include "search/packer.hpp"

namespace christol {

template <class Word>
class Stepper : public Packer<Word> {
  using Packer<Word>::scheme_, Packer<Word>::ring_, Packer<Word>::r_;

 public:
  using Packer<Word>::stride, Packer<Word>::scale, Packer<Word>::pack;
  using typename Packer<Word>::Scratch;

  Stepper(const Scheme& scheme, bool up_to_units, Control& control)
      : Packer<Word>(scheme, up_to_units), terms_(control), ends_{0} {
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

 private:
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

  Buffer<Term> terms_;        // the linear forms: matrix columns, the output, the output after each letter
  std::vector<size_t> ends_;  // where each form's terms end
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
