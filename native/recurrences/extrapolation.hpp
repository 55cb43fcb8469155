// From a polynomial's values at 0, ..., D to those further on, by Lagrange's formula:
//
//     f(x) = x! / (x - D - 1)! * sum over i of  f(i) * (-1)^(D - i) / (i! (D - i)!) / (x - i).
//
// The sum is a convolution. It is taken over the integers, from its residues mod enough primes.
// Every x is below p, so all that is divided by is a unit.
#pragma once

#include <bit>
#include <memory>

#include "arithmetic/ring.hpp"
#include "arithmetic/transform.hpp"
#include "runtime/team.hpp"

namespace christol {

template <size_t N>
class Extrapolator {
 public:
  // The length of the transforms that extend `known` values to `wanted`, in one piece or in several.
  static size_t length_for(size_t known, size_t wanted) {
    return std::bit_ceil(wanted <= 4 * known ? wanted : 2 * known);
  }
  static size_t primes_for(size_t bits) { return (2 * bits + 31) / Transform::bits + 1; }

  // The most that `extend` takes, with the tables.
  static double bytes_for(const Limbs<N>& ring, size_t count, size_t known, size_t wanted) {
    const double length = double(length_for(known, wanted)), copies = double(wanted) > length ? 2 : 1;
    return 8 * (double(primes_for(ring.bits())) * length * (copies * double(count) + 3) +
                double(ring.size()) * (double(count * known + 2 * wanted) + length));
  }

  Extrapolator(const Limbs<N>& ring, u64 p, size_t most_wanted, size_t longest, Team& team, Control& control)
      : ring_(ring),
        w_(ring.size()),
        team_(team),
        control_(control),
        factorials_(control, double(most_wanted) * double(w_)),
        inverses_(control, double(most_wanted) * double(w_)) {
    require(most_wanted <= p, "too many values for this prime");
    tabulate(p, most_wanted);
    const std::vector<u64> primes = Transform::primes(primes_for(ring.bits()));
    transforms_.resize(primes.size());
    team_.run(primes.size(), 10.0 * double(longest * primes.size()), [&](size_t k, size_t) {
      transforms_[k] = std::make_unique<Transform>(primes[k], longest, control);
    });
    prepare_remainders(primes);
  }

  // `values` is [x][polynomial][limb], with room for `wanted` values of each.
  void extend(u64* values, size_t count, size_t known, size_t wanted) {
    const size_t length = length_for(known, wanted), primes = transforms_.size(), piece = length - known + 1;
    const double work = 20.0 * double(length * primes);
    Buffer<u64> weighted(control_, double(count * known * w_)),
        spectra(control_, double(count * primes) * double(length));
    Buffer<u64> kernels(control_, double(primes) * double(length)),
        spare(control_, wanted > length ? double(spectra.size()) : 0);
    u64* const sums = spare.size() ? spare.data() : spectra.data();
    Buffer<u64> reciprocals(control_, double(length * w_));
    blocks(known, count, [&](size_t i) {
      Number weight, zero;
      ring_.multiply(weight.data(), &inverses_[i * w_], &inverses_[(known - 1 - i) * w_]);
      std::fill_n(zero.data(), w_, 0);
      if ((known - 1 - i) % 2) ring_.subtract(weight.data(), zero.data(), weight.data());
      for (size_t j = 0; j < count; ++j)
        ring_.multiply(&weighted[(j * known + i) * w_], weight.data(), values + (i * count + j) * w_);
    });
    team_.run(count * primes, work * double(count), [&](size_t task, size_t) {
      transform(task % primes, &weighted[task / primes * known * w_], known, &spectra[task * length], length);
    });
    for (size_t first = known; first < wanted; first += piece) {
      const size_t fresh = std::min(piece, wanted - first), least = first - known + 1;
      blocks(known - 1 + fresh, 1, [&](size_t i) {
        ring_.multiply(&reciprocals[i * w_], &inverses_[(least + i) * w_],
                       &factorials_[(least + i - 1) * w_]);
      });
      team_.run(primes, work, [&](size_t k, size_t) {
        u64* kernel = &kernels[k * length];
        transform(k, reciprocals.data(), known - 1 + fresh, kernel, length);
        const Limbs<1> field = transforms_[k]->field;
        u64 scale = transforms_[k]->prime - (transforms_[k]->prime - 1) / length;
        field.multiply(&scale, &scale, &cofactor_inverses_[k]);
        field.enter(&scale, scale), field.enter(&scale, scale);
        for (size_t i = 0; i < length; ++i) field.multiply(kernel + i, kernel + i, &scale);
      });
      team_.run(count * primes, work * double(count), [&](size_t task, size_t) {
        const Transform& t = *transforms_[task % primes];
        const Limbs<1> field = t.field;
        u64* sum = &sums[task * length];
        const u64 *spectrum = &spectra[task * length], *kernel = &kernels[task % primes * length];
        for (size_t i = 0; i < length; ++i) field.multiply(sum + i, spectrum + i, kernel + i);
        t.backward(sum, length);
        control_.poll();
      });
      blocks(fresh, count * primes, [&](size_t i) {
        Number factor, sum;
        ring_.multiply(factor.data(), &factorials_[(first + i) * w_], &inverses_[(first + i - known) * w_]);
        for (size_t j = 0; j < count; ++j) {
          from_remainders(sum.data(), &sums[j * primes * length + known - 1 + i], length);
          ring_.multiply(values + ((first + i) * count + j) * w_, sum.data(), factor.data());
        }
      });
    }
  }

 private:
  using Number = typename Limbs<N>::Number;

  template <class F>
  void blocks(size_t count, size_t products_each, F&& f) {
    const size_t block = std::max<size_t>(1, 65536 / (products_each * w_ * w_));
    team_.run((count + block - 1) / block, 3.0 * double(count * products_each * w_ * w_),
              [&](size_t b, size_t) {
                for (size_t i = b * block; i < std::min(count, (b + 1) * block); ++i) f(i);
                control_.poll();
              });
  }

  void tabulate(u64 p, size_t count) {
    Number x;
    const Ring field(p, 1);
    ring_.copy(factorials_.data(), ring_.one());
    std::fill_n(x.data(), w_, 0);
    for (size_t i = 1; i < count; ++i) {
      ring_.add(x.data(), x.data(), ring_.one());
      ring_.multiply(&factorials_[i * w_], &factorials_[(i - 1) * w_], x.data());
      if (i % 4096 == 0) control_.poll();
    }
    Number plain;
    ring_.leave(plain.data(), &factorials_[(count - 1) * w_]);
    u64 remainder = 0;
    for (size_t i = w_; i-- > 0;) remainder = static_cast<u64>((u128{remainder} << 64 | plain[i]) % p);
    ring_.lift_inverse(&inverses_[(count - 1) * w_], &factorials_[(count - 1) * w_],
                       field.inverse(remainder));
    for (size_t i = count - 1; i > 0; --i) {
      ring_.multiply(&inverses_[(i - 1) * w_], &inverses_[i * w_], x.data());
      ring_.subtract(x.data(), x.data(), ring_.one());
      if (i % 4096 == 0) control_.poll();
    }
  }

  // With P the product of the primes and y_k = sum / (P / q_k) mod q_k, the sum is that of y_k * P / q_k,
  // less t * P. Here t is the sum of y_k / q_k, rounded: that is safe, since P is over four times any sum.
  void prepare_remainders(const std::vector<u64>& primes) {
    const size_t count = primes.size();
    cofactors_.resize((count + 1) * w_);
    for (size_t k = 0; k <= count; ++k) {
      u64* cofactor = &cofactors_[k * w_];
      Number factor;
      ring_.copy(cofactor, ring_.one());
      for (size_t j = 0; j < count; ++j)
        if (j != k) ring_.enter(factor.data(), primes[j]), ring_.multiply(cofactor, cofactor, factor.data());
      ring_.leave(cofactor, cofactor);
      if (k == count) {
        std::fill_n(factor.data(), w_, 0);
        ring_.subtract(cofactor, factor.data(), cofactor);
        break;
      }
      const Ring field(primes[k], 1);
      const Limbs<1>& forms = transforms_[k]->field;
      u64 product = 1, radix = *forms.one();
      for (size_t j = 0; j < count; ++j)
        product = j == k ? product : field.mul(product, primes[j] % primes[k]);
      forms.enter(&cofactor_inverses_.emplace_back(), field.inverse(product));
      for (size_t i = 0; i < w_; ++i, forms.enter(&radix, radix)) radices_.push_back(radix);
      shares_.push_back(1 / double(primes[k]));
    }
  }

  // Two factors in Montgomery's form were multiplied, and the reduction here takes out one of their scales.
  void from_remainders(u64* out, const u64* remainders, size_t step) const {
    const size_t count = transforms_.size();
    std::array<u64, 3 * Limbs<N>::most + 2> digits;
    double turns = 0.5;
    for (size_t k = 0; k < count; ++k) {
      const u64 y = remainders[k * step];
      digits[k] = std::min(y, y - transforms_[k]->prime);
      turns += double(static_cast<i64>(digits[k])) * shares_[k];
    }
    digits[count] = static_cast<u64>(turns);
    ring_.dot_with_words(out, digits.data(), cofactors_.data(), count + 1);
  }

  void transform(size_t k, const u64* numbers, size_t count, u64* out, size_t length) {
    const Limbs<1> field = transforms_[k]->field;
    for (size_t i = 0; i < count; ++i) {
      u64 sum = 0, part;
      for (size_t j = 0; j < ring_.size(); ++j) {
        field.multiply(&part, numbers + i * w_ + j, &radices_[k * w_ + j]);
        field.add(&sum, &sum, &part);
      }
      out[i] = sum;
    }
    std::fill(out + count, out + length, 0);
    transforms_[k]->forward(out, length);
    control_.poll();
  }

  const Limbs<N>& ring_;
  const size_t w_;
  Team& team_;
  Control& control_;
  Buffer<u64> factorials_, inverses_;  // of the factorials
  std::vector<std::unique_ptr<Transform>> transforms_;
  std::vector<u64> cofactors_, cofactor_inverses_, radices_;
  std::vector<double> shares_;
};

}  // namespace christol
