// The products x * M[d], for one state and many letters, or for many states and one letter.
//
// Both are the vector kernel. In the first the matrices are the rows and x has the coefficients,
// and in the second it is the other way round. The output after d counts as one more column of M[d].
#pragma once

#include "search/packer.hpp"

namespace christol {

// Rows of equal length, each of which the vector kernel may overrun.
template <class Word>
class Rows {
 public:
  explicit Rows(Control& control) : words_(control) {}

  void reshape(size_t rows, size_t length) {
    pitch_ = (length / 16 + 2) * 16;
    words_.grow(double(rows) * double(pitch_));
  }
  size_t pitch() const { return pitch_; }
  Word* operator[](size_t i) const { return words_.data() + i * pitch_; }

 private:
  Buffer<Word> words_;
  size_t pitch_ = 0;
};

struct Range {
  size_t first, count;
};

template <class Word>
class Fan {
 public:
  Fan(const Scheme& scheme, const Packer<Word>& packer, Control& control)
      : packer_(packer), ring_(scheme.ring), r_(scheme.rank()), entries_(control) {
    entries_.reshape((r_ + 1) * r_, scheme.letters);
    for (size_t first = 0; first < scheme.letters; first += Packer<Word>::block) {
      const size_t end = std::min(first + Packer<Word>::block, scheme.letters);
      for (size_t i = 0; i < r_; ++i) {
        for (size_t j = 0; j < r_; ++j)
          for (size_t d = first; d < end; ++d) entries(i, j)[d] = static_cast<Word>(scheme.entry(d, i, j));
        sum([&](size_t j) { return scheme.final[j]; }, entries(i, 0), r_ * entries_.pitch(),
            {first, end - first}, entries(i, r_) + first);
        for (size_t j = 0; j < r_; ++j)
          if (const Word scale = static_cast<Word>(packer.scale(j)); scale > 1)
            for (size_t d = first; d < end; ++d) entries(i, j)[d] *= scale;
      }
      control.poll();
    }
  }

  size_t output_column() const { return r_; }

  // Coordinate j of x * M[d], for the state x with this key and a range of letters d.
  void column(size_t j, const u64* key, Range letters, Word* out) {
    sum([&](size_t i) { return packer_.coordinate(key, i); }, entries(0, j), entries_.pitch(), letters, out);
  }

  // The same for one letter, and a range of the states whose coordinates are these rows.
  void column(size_t j, const Rows<Word>& rows, Range states, size_t letter, Word* out) {
    sum([&](size_t i) { return entries(i, j)[letter]; }, rows[0], rows.pitch(), states, out);
  }

 private:
  Word* entries(size_t i, size_t j) const { return entries_[j * r_ + i]; }

  template <class Coefficient>
  void sum(Coefficient&& coefficient, const Word* rows, size_t pitch, Range range, Word* out) {
    terms_.clear();
    for (size_t i = 0; i < r_; ++i)
      if (const u64 c = coefficient(i)) terms_.push_back({static_cast<i64>(i * pitch), c});
    combine<Word>(ring_, out, nullptr, rows + range.first, terms_, range.count);
  }

  const Packer<Word>& packer_;
  const Ring& ring_;
  const size_t r_;
  Rows<Word> entries_;  // [column][row][letter]
  std::vector<Term> terms_;
};

}  // namespace christol
