// The span of `span.hpp` for a wide alphabet and a small rank. It finds the same basis in the same order.
//
// The images of a basis vector under all letters are held as one row for each entry, so that clearing a
// pivot from all of them is the vector kernel.
#pragma once

#include "arithmetic/combine.hpp"
#include "schemes/scheme.hpp"

namespace christol {

template <class Word>
class WideSpan {
 public:
  WideSpan(const Ring& ring, std::span<const u64> matrices, size_t n, size_t letters, Control& control)
      : ring_(ring), n_(n), letters_(letters), control_(control), entries_(control, double(matrices.size())) {
    for (size_t first = 0; first < letters; first += tile)
      for (size_t at = 0; at < n * n; ++at)
        for (size_t d = first; d < std::min(letters, first + tile); ++d)
          entries_[at * letters + d] = static_cast<Word>(matrices[d * n * n + at]);
  }

  Span run(std::span<const u64> start, std::span<const u64> form) {
    add_images(1);
    std::ranges::copy(start, images_[0].rest.data());
    for (int level = 0; level < ring_.alpha; ++level)
      for (size_t i = 0; i < images_.size(); ++i) absorb(i, level);
    const size_t r = basis_.size();
    Span span{{}, std::vector<u64>(r), {}, Buffer<u64>(control_, double(letters_) * double(r * r))};
    for (size_t j = 0; j < images_[0].coordinates.size(); ++j) span.start[j] = images_[0].coordinates[j][0];
    for (const Vector& b : basis_) {
      span.valuations.push_back(b.valuation);
      u64& value = span.values.emplace_back();
      for (size_t j = 0; j < n_; ++j) value = ring_.add(value, ring_.mul(b.entries[j], form[j]));
    }
    for (size_t first = 0; first < letters_; first += tile)
      for (size_t i = 0; i < r; ++i)
        for (size_t j = 0; j < images_[i + 1].coordinates.size(); ++j)
          for (size_t d = first; d < std::min(letters_, first + tile); ++d)
            span.matrices[(d * r + i) * r + j] = images_[i + 1].coordinates[j][d];
    return span;
  }

 private:
  static constexpr size_t tile = 64;  // letters that are transposed together

  struct Vector {
    std::vector<u64> entries;
    size_t pivot;
    int valuation;
  };
  // Some vectors, as coordinates in the basis so far plus a rest. First the start, then each basis vector's
  // images.
  struct Images {
    size_t count;
    Buffer<Word> rest;  // [entry][letter], and empty once it is 0
    std::vector<Buffer<Word>> coordinates;
  };

  void add_images(size_t count) {
    images_.push_back({count, Buffer<Word>(control_, double(n_ * count)), {}});
  }

  void reduce(Images& images) {
    const size_t count = images.count;
    while (images.coordinates.size() < basis_.size()) {
      const Vector& b = basis_[images.coordinates.size()];
      Word* multiples = images.coordinates.emplace_back(control_, double(count)).data();
      const ExactDivisor power = ring_.divisor(b.valuation);
      for (size_t d = 0; d < count; ++d) multiples[d] = power.quotient(images.rest[b.pivot * count + d]);
      for (size_t j = 0; j < n_; ++j) {
        const Term term{0, ring_.neg(b.entries[j])};
        Word* row = &images.rest[j * count];
        if (term.c) combine<Word>(ring_, row, row, multiples, std::span(&term, 1), count);
      }
      control_.progress("basis vectors", basis_.size());
    }
  }

  // Takes from some images all the basis vectors of one valuation that they give.
  void absorb(size_t index, int level) {
    const ExactDivisor next = ring_.divisor(level + 1);
    while (images_[index].rest.size()) {
      Images& images = images_[index];
      reduce(images);
      const Word *rest = images.rest.data(), *end = rest + images.rest.size();
      size_t letter = images.count, pivot = 0;
      if (std::all_of(rest, end, [](Word c) { return c == 0; })) images.rest = Buffer<Word>(control_);
      for (size_t j = 0; j < n_ && images.rest.size(); ++j) {
        const Word* row = rest + j * images.count;
        const size_t found =
            size_t(std::find_if(row, row + letter, [&](Word c) { return !next.divides(c); }) - row);
        if (found < letter) letter = found, pivot = j;
      }
      if (letter == images.count) return;
      const u64 scale =
          ring_.inverse(ring_.divisor(level).quotient(u64{rest[pivot * images.count + letter]}));
      Vector b{std::vector<u64>(n_), pivot, level};
      for (size_t j = 0; j < n_; ++j) b.entries[j] = ring_.mul(rest[j * images.count + letter], scale);
      add_basis_vector(b);
    }
  }

  void add_basis_vector(const Vector& b) {
    std::vector<Term> terms;
    for (size_t i = 0; i < n_; ++i)
      if (b.entries[i]) terms.push_back({static_cast<i64>(i * n_ * letters_), b.entries[i]});
    add_images(letters_);
    combine<Word>(ring_, images_.back().rest.data(), nullptr, entries_.data(), terms, n_ * letters_);
    basis_.push_back(b);
  }

  const Ring& ring_;
  const size_t n_, letters_;
  Control& control_;
  Buffer<Word> entries_;  // [from][to][letter]
  std::vector<Vector> basis_;
  std::vector<Images> images_;
};

}  // namespace christol
