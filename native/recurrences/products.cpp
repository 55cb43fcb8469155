// Long products of a matrix of polynomials, by baby steps and giant steps (Bostan, Gaudry and Schost).
//
// The giant step G_s(x) = S(sx + s)...S(sx + 1) has degree s * d in x, and G_2s(x) = G_s(2x + 1) * G_s(2x).
// It is held by its values at 0, 1, 2, ..., so a doubling only extends a table. Nothing is divided by
// lead(n).
//
// Cost: about sqrt(count * d) * (rank^3 + rank^2 * log) products.

#include <cmath>

#include "recurrences/extrapolation.hpp"
#include "recurrences/recurrences.hpp"

namespace christol {
namespace {

constexpr double most_values = 1 << 27;
constexpr double most_work = 6e11;  // nanoseconds

template <size_t N>
class Products {
 public:
  Products(u64 p, std::span<const u64> modulus, const Polynomials& polynomials, size_t rank, Control& control)
      : ring_(modulus),
        p_(p),
        w_(ring_.size()),
        rank_(rank),
        entries_(rank * rank + 1),
        degree_(std::max<size_t>(1, polynomials.length - 1)),
        coefficients_(entered(ring_, polynomials.coefficients)),
        control_(control),
        team_(control),
        giants_(control) {}

  void run(std::span<const u64> state, std::span<const u64> counts, u64* products) {
    const size_t row = (rank_ + 1) * w_;
    const u64 stride = make_giants(counts.back(), counts.size());
    std::vector<u64> x = entered(ring_, state), spare(row);
    x.insert(x.end(), ring_.one(), ring_.one() + w_);
    // The first count past each giant step gets the vector there. Its group then goes on by baby steps.
    std::vector<size_t> groups;
    u64 done = 0;
    for (size_t i = 0; i < counts.size(); ++i) {
      if (i && counts[i] / stride == counts[i - 1] / stride) continue;
      for (; done < counts[i] / stride; ++done) {
        apply(giant(done), x, spare);
        if (done % 1024 == 0) control_.progress("giant steps", done, counts.back() / stride);
      }
      groups.push_back(i);
      std::ranges::copy(x, products + i * row);
    }
    groups.push_back(counts.size());
    const double each = double(std::min(stride, counts.back())) * step_cost();
    team_.run(groups.size() - 1, each * double(groups.size()), [&](size_t g, size_t worker) {
      const size_t first = groups[g];
      baby_steps(counts[first] / stride * stride, counts.subspan(first, groups[g + 1] - first),
                 products + first * row, worker == 0 ? counts.back() : 0);
    });
  }

 private:
  u64* giant(size_t x) const { return giants_.data() + x * entries_ * w_; }

  // Estimates, in nanoseconds.
  double product_cost() const { return 1.0 + 0.9 * double(w_ * w_); }
  double step_cost() const { return double(entries_) * (product_cost() + 0.7 * double(degree_ * w_)); }
  double value_cost() const {
    const double primes = double(Extrapolator<N>::primes_for(ring_.bits()));
    return double(entries_) * (primes * (20 + 2.0 * double(w_)) + double(rank_ + 3) * product_cost());
  }

  void apply(const u64* matrix, std::vector<u64>& x, std::vector<u64>& spare) const {
    for (size_t i = 0; i < rank_; ++i)
      ring_.dot(&spare[i * w_], matrix + i * rank_ * w_, w_, x.data(), w_, rank_);
    ring_.multiply(&spare[rank_ * w_], matrix + rank_ * rank_ * w_, &x[rank_ * w_]);
    x.swap(spare);
  }

  void multiply(u64* out, const u64* later, const u64* earlier) const {
    for (size_t i = 0; i < rank_; ++i)
      for (size_t j = 0; j < rank_; ++j)
        ring_.dot(out + (i * rank_ + j) * w_, later + i * rank_ * w_, w_, earlier + j * w_, rank_ * w_,
                  rank_);
    const size_t last = rank_ * rank_ * w_;
    ring_.multiply(out + last, later + last, earlier + last);
  }

  void baby_steps(u64 done, std::span<const u64> counts, u64* products, u64 total) {
    const size_t row = (rank_ + 1) * w_;
    std::vector<u64> x(products, products + row), spare(row);
    Differences<N> matrix(ring_, coefficients_, entries_);
    matrix.move_to(done + 1);
    for (u64 count : counts) {
      for (; done < count; ++done, matrix.advance()) {
        apply(matrix.values(), x, spare);
        if (done % 256 == 0) total ? control_.progress("steps", done, total) : control_.poll();
      }
      for (size_t at = 0; at < row; at += w_) ring_.leave(products + at, &x[at]);
      products += row;
    }
  }

  // The stride that is estimated to be the quickest, or one beyond the last count if no giant step pays.
  u64 best_stride(u64 least, u64 last, size_t stops) const {
    u64 best = last + 1;
    double lowest = double(last) * step_cost(),
           doublings = double(least * least * degree_ * rank_) * step_cost();
    for (u64 s = least; s <= last / 2; s *= 2) {
      const double known = double(s * degree_ + 1), wanted = std::max(double(last / s), known);
      if (2 * known > std::min(double(p_), most_values)) break;
      const double cost = 3e5 + doublings + (wanted > known ? wanted + known : 0) * value_cost() +
                          std::min(double(stops) * double(s) / 2, double(last)) * step_cost();
      if (cost < lowest && wanted <= std::min(double(p_), most_values)) lowest = cost, best = s;
      doublings += 4 * known * value_cost();
    }
    if (lowest > most_work)
      throw LimitExceeded("the recurrence would have to be followed for " + Control::grouped(last) +
                          " steps");
    return best;
  }

  u64 make_giants(u64 last, size_t stops) {
    // Four times the degree in x stays just below a power of two.
    u64 s = (std::bit_ceil(8 * degree_) - 1) / degree_;
    const u64 stride = best_stride(s, last, stops);
    if (stride > last) return stride;
    const size_t known = stride * degree_ + 1, wanted = last / stride, most = std::max(2 * known, wanted);
    const size_t longest = std::max(std::bit_ceil(2 * known), Extrapolator<N>::length_for(known, wanted));
    giants_.grow(double(most) * double(entries_ * w_));
    // Work that will not fit is refused before it begins.
    control_.progress("baby steps", s, stride);
    const double bytes = std::max(Extrapolator<N>::bytes_for(ring_, entries_, known / 2 + 1, 2 * known),
                                  Extrapolator<N>::bytes_for(ring_, entries_, known, wanted));
    control_.claim(bytes), control_.release(static_cast<u64>(bytes));
    Extrapolator<N> extrapolator(ring_, p_, most, longest, team_, control_);
    first_giants(s);
    std::vector<u64> product(entries_ * w_);
    for (; s < stride; s *= 2) {
      control_.progress("baby steps", s, stride);
      const size_t pairs = 2 * s * degree_ + 1;
      extrapolator.extend(giants_.data(), entries_, s * degree_ + 1, 2 * pairs);
      for (size_t x = 0; x < pairs; ++x) {
        multiply(product.data(), giant(2 * x + 1), giant(2 * x));
        std::ranges::copy(product, giant(x));
        if (x % 256 == 0) control_.poll();
      }
    }
    if (wanted > known) extrapolator.extend(giants_.data(), entries_, known, wanted);
    return stride;
  }

  void first_giants(u64 s) {
    Differences<N> matrix(ring_, coefficients_, entries_);
    matrix.move_to(1);
    std::vector<u64> product(entries_ * w_);
    for (u64 n = 0; n < s * (s * degree_ + 1); ++n, matrix.advance()) {
      if (n % s) multiply(product.data(), matrix.values(), giant(n / s));
      std::copy_n(n % s ? product.data() : matrix.values(), product.size(), giant(n / s));
      if (n % 64 == 0) control_.poll();
    }
  }

  const Limbs<N> ring_;
  const u64 p_;
  const size_t w_, rank_, entries_, degree_;
  const std::vector<u64> coefficients_;
  Control& control_;
  Team team_;
  Buffer<u64> giants_;  // [x][entry][limb]
};

}  // namespace

void long_products(u64 p, std::span<const u64> modulus, const Polynomials& polynomials,
                   std::span<const u64> state, std::span<const u64> counts, u64* products, Control& control) {
  const size_t limbs = modulus.size();
  require(limbs >= 1 && polynomials.limbs == limbs && polynomials.length >= 1 && state.size() % limbs == 0,
          "the shapes do not agree");
  const size_t rank = state.size() / limbs;
  require(polynomials.count == rank * rank + 1, "the shapes do not agree");
  require(!counts.empty() && std::ranges::is_sorted(counts) && counts.back() >> 62 == 0,
          "the counts must rise, and be below 2^62");
  const auto run = [&]<size_t N>() {
    Products<N>(p, modulus, polynomials, rank, control).run(state, counts, products);
  };
  if (limbs == 1) return run.operator()<1>();
  if (limbs == 2) return run.operator()<2>();
  if (limbs == 3) return run.operator()<3>();
  run.operator()<0>();
}

}  // namespace christol
