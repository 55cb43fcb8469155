// Products of matrices, and the span under maps that are given as matrices.

#include "schemes/span.hpp"
#include "schemes/wide.hpp"

namespace christol {
namespace {

template <class Word>
struct MatrixMaps : Table<Word> {
  const Ring& ring;
  std::span<const u64> form;

  template <class Images>
  void step(const Word* x, Images&& image, size_t worker) {
    const Word* all = this->apply(x, worker);
    for (size_t d = 0; d < this->letters; ++d) std::copy_n(all + d * this->width, this->width, image(d));
  }

  u64 value(const Word* x) const {
    u64 sum = 0;
    for (size_t i = 0; i < form.size(); ++i) sum = ring.add(sum, ring.mul(x[i], form[i]));
    return sum;
  }
};

}  // namespace

Buffer<u64> matrix_products(const Ring& ring, std::span<const u64> left, std::span<const u64> right,
                            size_t count, size_t rows, size_t inner, size_t columns, Control& control) {
  require(left.size() == count * rows * inner && right.size() == count * inner * columns,
          "the shapes do not agree");
  for (auto values : {left, right})
    for (u64 c : values) require(c < ring.q, "an entry is not reduced");
  Buffer<u64> products(control, double(count) * double(rows) * double(columns));
  for (size_t row = 0; row < count * rows; ++row) {
    u64* sums = products.data() + row * columns;
    std::fill_n(sums, columns, 0);
    for (size_t k = 0; k < inner; ++k) {
      const u64 factor = left[row * inner + k], *other = right.data() + (row / rows * inner + k) * columns;
      for (size_t j = 0; factor && j < columns; ++j) sums[j] = ring.add(sums[j], ring.mul(factor, other[j]));
    }
    if (row % 256 == 0) control.progress("rows of a product", row, count * rows);
  }
  return products;
}

Span span_of_matrices(const Ring& ring, std::span<const u64> start, std::span<const u64> matrices,
                      size_t letters, std::span<const u64> form, Control& control) {
  const size_t n = start.size();
  require(form.size() == n && matrices.size() == letters * n * n, "the shapes do not agree");
  for (auto values : {start, matrices, form})
    for (u64 c : values) require(c < ring.q, "an entry is not reduced");
  return with_word(ring, [&]<class Word>(Word) {
    if (letters >= std::max<size_t>(32, n))
      return WideSpan<Word>(ring, matrices, n, letters, control).run(start, form);
    MatrixMaps<Word> maps{{ring, n, letters, control}, ring, form};
    const u64* entry = matrices.data();
    for (size_t d = 0; d < letters; ++d)
      for (size_t i = 0; i < n; ++i)
        for (size_t j = 0; j < n; ++j) maps.at(d, i, j) = static_cast<Word>(*entry++);
    const std::vector<Word> first(start.begin(), start.end());
    return SpanBuilder<Word, MatrixMaps<Word>>(ring, maps, control).run(first.data());
  });
}

}  // namespace christol
