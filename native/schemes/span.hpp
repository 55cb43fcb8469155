// The least submodule of (Z/q)^n that holds a vector and is closed under some linear maps.
//
// The basis is found level by level: first the vectors of valuation 0, then 1, and so on. A
// linear map never lowers a valuation, so no basis vector is ever replaced. Each has a pivot
// p^v, of the least valuation among its entries, at which all later ones are 0. Hence the module
// is the direct sum of the cyclic groups Z/p^(alpha - v) that they generate.
//
// Cost: one step for each basis vector, and letters * rank^2 * n products.
#pragma once

#include "arithmetic/combine.hpp"
#include "runtime/team.hpp"
#include "schemes/scheme.hpp"

namespace christol {

// Maps has: width, letters, work(), step(vector, images, worker) and value(vector).
template <class Word, class Maps>
class SpanBuilder {
 public:
  SpanBuilder(const Ring& ring, Maps& maps, Control& control)
      : ring_(ring), maps_(maps), control_(control), team_(control), basis_(control), n_(maps.width) {}

  Span run(const Word* start) {
    std::vector<size_t> waiting{add_image()};
    std::copy_n(start, n_, images_[0].rest.data());
    for (int level = 0; level < ring_.alpha; ++level) {
      for (auto batch = std::exchange(waiting, {}); !batch.empty();) {
        const size_t known = rank();
        team_.run(batch.size(), double(batch.size()) * double(n_) * double(known) / 16,
                  [&](size_t i, size_t) {
                    reduce(images_[batch[i]]);
                    if (i % 64 == 0) control_.poll();
                  });
        for (size_t index : batch) {
          if (!absorb(images_[index], level)) waiting.push_back(index);
          if (n_ > 256 || index % 256 == 0) control_.progress("basis vectors", rank());
        }
        batch = step_from(known);
      }
    }
    return result();
  }

 private:
  // A vector, as coordinates in the basis so far plus a rest. Image 0 is the start, and image
  // 1 + i * letters + d is basis vector i under map d.
  struct Image {
    Buffer<Word> rest;
    std::vector<Word> coordinates;
  };

  size_t rank() const { return pivots_.size(); }
  const Word* row(size_t i) const { return basis_.data() + i * n_; }

  size_t add_image() {
    control_.claim(double(160 + rank() * sizeof(Word)));
    images_.push_back({Buffer<Word>(control_, double(n_)), {}});
    return images_.size() - 1;
  }

  // Clears the pivots of the basis vectors that the image has not met, 16 at a time.
  void reduce(Image& image) const {
    Word* x = image.rest.data();
    while (image.coordinates.size() < rank()) {
      Term terms[16];
      size_t used = 0;
      for (size_t i = image.coordinates.size(); i < rank() && used < 16; ++i) {
        u64 entry = x[pivots_[i]];
        for (const Term& term : std::span(terms, used))
          entry = ring_.add(entry, ring_.mul(term.c, basis_[term.offset + pivots_[i]]));
        const u64 c = ring_.divisor(valuations_[i]).quotient(entry);
        image.coordinates.push_back(static_cast<Word>(c));
        if (c) terms[used++] = {static_cast<i64>(i * n_), ring_.neg(c)};
      }
      if (used) combine<Word>(ring_, x, x, basis_.data(), std::span(terms, used), n_);
    }
  }

  // Writes the image in the basis, extending that if need be. False if it must wait for a later level.
  bool absorb(Image& image, int level) {
    reduce(image);
    const Word *x = image.rest.data(), *end = x + n_;
    const Word* first = std::find_if(x, end, [](Word c) { return c != 0; });
    if (first != end) {
      const ExactDivisor next = ring_.divisor(level + 1);
      const Word* pivot = std::find_if(first, end, [&](Word c) { return !next.divides(c); });
      if (pivot == end) return false;
      const u64 unit = ring_.divisor(level).quotient(u64{*pivot});
      const Term scale{0, ring_.inverse(unit)};
      basis_.grow(double((rank() + 1) * n_));
      combine<Word>(ring_, basis_.data() + rank() * n_, nullptr, x, std::span(&scale, 1), n_);
      image.coordinates.push_back(static_cast<Word>(unit));
      pivots_.push_back(static_cast<size_t>(pivot - x));
      valuations_.push_back(level);
    }
    image.rest = Buffer<Word>(control_);
    return true;
  }

  std::vector<size_t> step_from(size_t known) {
    std::vector<size_t> batch;
    for (size_t i = known * maps_.letters; i < rank() * maps_.letters; ++i) batch.push_back(add_image());
    team_.run(rank() - known, double(rank() - known) * maps_.work(), [&](size_t i, size_t worker) {
      Image* images = &images_[batch[i * maps_.letters]];
      maps_.step(row(known + i), [&](size_t d) { return images[d].rest.data(); }, worker);
      control_.poll();
    });
    return batch;
  }

  Span result() {
    const size_t r = rank(), letters = maps_.letters;
    Span span{valuations_, std::vector<u64>(r), {}, Buffer<u64>(control_, double(letters) * double(r * r))};
    std::ranges::copy(images_[0].coordinates, span.start.begin());
    for (size_t i = 0; i < r; ++i) {
      span.values.push_back(maps_.value(row(i)));
      for (size_t d = 0; d < letters; ++d)
        std::ranges::copy(images_[1 + i * letters + d].coordinates, &span.matrices[(d * r + i) * r]);
      control_.poll();
    }
    return span;
  }

  const Ring& ring_;
  Maps& maps_;
  Control& control_;
  Team team_;
  Buffer<Word> basis_;
  const size_t n_;
  std::vector<size_t> pivots_;
  std::vector<int> valuations_;
  std::vector<Image> images_;
};

// One n x n matrix for each letter, side by side, so that a step is a single long product.
template <class Word>
class Table {
 public:
  const size_t width, letters;

  Table(const Ring& ring, size_t n, size_t count, Control& control)
      : width(n), letters(count), ring_(ring), entries_(control, double(n) * double(n) * double(count)) {
    for (int i = 0; i < control.threads; ++i) scratch_.emplace_back(control, double(n) * double(count));
  }

  Word& at(size_t letter, size_t from, size_t to) { return entries_[(from * letters + letter) * width + to]; }
  double work() const { return double(entries_.size()) / 8; }

  // The images of x under all letters, one after another.
  const Word* apply(const Word* x, size_t worker) {
    const size_t length = letters * width;
    Word* out = scratch_[worker].data();
    std::fill_n(out, length, 0);
    for (size_t i = 0; i < width;) {
      Term terms[16];
      size_t used = 0;
      for (; i < width && used < 16; ++i)
        if (x[i]) terms[used++] = {static_cast<i64>(i * length), x[i]};
      if (used) combine<Word>(ring_, out, out, entries_.data(), std::span(terms, used), length);
    }
    return out;
  }

 private:
  const Ring& ring_;
  Buffer<Word> entries_;
  std::vector<Buffer<Word>> scratch_;
};

}  // namespace christol
