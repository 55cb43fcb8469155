// Every term along stretches of indices on which no digit is lost, so that one word is enough.
//
// Steps multiply without dividing. The denominators of a batch then share one inversion.

#include "arithmetic/combine.hpp"
#include "arithmetic/limbs.hpp"
#include "recurrences/recurrences.hpp"
#include "runtime/team.hpp"

namespace christol {
namespace {

constexpr size_t batch = 256;

struct Filler {
  const Ring& ring;
  const Limbs<1> words;
  const std::vector<u64> coefficients;
  const size_t rank, height, width;
  u64* const table;

  void fill(const Stretch& stretch, std::span<const u64> state, Control& control) const {
    const Limbs<1> z = words;
    const size_t lead = rank * rank, forms = lead + 1, bottom = forms + height * rank;
    Differences<1> polynomials(z, coefficients, bottom + 1);
    polynomials.move_to(stretch.block * ring.p + stretch.digit);
    const u64* at = polynomials.values();
    std::vector<u64> x = entered(z, state), next(rank), tops(batch * height), bottoms(batch), before(batch);
    u64 scale = *z.one();
    for (u64 done = 0; done < stretch.length; done += batch) {
      const size_t count = std::min<u64>(batch, stretch.length - done);
      u64 product = *z.one();
      for (size_t b = 0; b < count; ++b) {
        if (done + b) {
          polynomials.advance();
          for (size_t i = 0; i < rank; ++i) z.dot(&next[i], at + i * rank, 1, x.data(), 1, rank);
          x.swap(next);
          z.multiply(&scale, &scale, at + lead);
        }
        for (size_t j = 0; j < height; ++j)
          z.dot(&tops[b * height + j], at + forms + j * rank, 1, x.data(), 1, rank);
        z.multiply(&bottoms[b], &scale, at + bottom);
        before[b] = product;
        z.multiply(&product, &product, &bottoms[b]);
      }
      // This inverse is not in Montgomery's form, and so neither are the quotients.
      z.leave(&product, &product);
      u64 inverse = ring.inverse(product), own;
      for (size_t b = count; b-- > 0;) {
        z.multiply(&own, &inverse, &before[b]);
        z.multiply(&inverse, &inverse, &bottoms[b]);
        u64* out = table + (stretch.digit + done + b) * height * width + stretch.column;
        for (size_t j = 0; j < height; ++j) z.multiply(out + j * width, &own, &tops[b * height + j]);
      }
      control.poll();
    }
  }
};

}  // namespace

void fill_table(const Ring& ring, const Polynomials& polynomials, size_t rank,
                std::span<const Stretch> stretches, std::span<const u64> states, u64* table, size_t height,
                size_t width, Control& control) {
  require(polynomials.limbs == 1 && polynomials.length >= 1 &&
              polynomials.count == (rank + height) * rank + 2 && states.size() == stretches.size() * rank,
          "the shapes do not agree");
  double steps = 0;
  for (const Stretch& s : stretches) {
    require(s.digit < ring.p && s.length <= ring.p - s.digit && s.column < width &&
                s.block < (u64{1} << 62) / ring.p,
            "a stretch is out of range");
    steps += double(s.length);
  }
  const Limbs<1> words({&ring.q, 1});
  const Filler filler{ring, words, entered(words, polynomials.coefficients), rank, height, width, table};
  Team(control).run(stretches.size(), steps * double(polynomials.coefficients.size()),
                    [&](size_t i, size_t worker) {
                      if (worker == 0) control.progress("stretches of terms", i, stretches.size());
                      vectorised([&] { filler.fill(stretches[i], states.subspan(i * rank, rank), control); });
                    });
}

}  // namespace christol
