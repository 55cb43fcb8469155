// Binomial coefficients mod p^alpha, by Theorem 1 of Granville's "Arithmetic properties of
// binomial coefficients".
//
// Let F(n) be the product of the numbers up to n that p does not divide. Then n! is a power of p
// times F(n) F(n / p) F(n / p^2) ..., and F(n) = F(q)^(n / q) * F(n mod q), where F(q) is 1 or -1.

#include "arithmetic/binomial.hpp"

#include "runtime/buffer.hpp"
#include "runtime/team.hpp"

namespace christol {

void binomials(const Ring& ring, std::span<const u64> n, std::span<const u64> k, i64* values,
               Control& control) {
  require(n.size() == k.size(), "the shapes do not agree");
  require(ring.q >> 32 == 0, "the modulus is too large for a table");
  for (size_t i = 0; i < n.size(); ++i) require(k[i] <= n[i], "k is larger than n");
  const size_t size = n.empty() ? 1 : std::min(ring.q - 1, std::ranges::max(n)) + 1;
  Buffer<u32> table(control, double(size)), inverses(control, double(size));
  const auto factor = [&](u64 i) { return ring.divisor(1).divides(i) ? 1 : i; };
  table[0] = 1;
  for (u64 i = 1; i < size; ++i) table[i] = static_cast<u32>(ring.mul(table[i - 1], factor(i)));
  inverses[size - 1] = static_cast<u32>(ring.inverse(table[size - 1]));
  for (u64 i = size - 1; i > 0; --i) inverses[i - 1] = static_cast<u32>(ring.mul(inverses[i], factor(i)));
  const bool wilson = ring.p != 2 || ring.alpha < 3;  // F(q) = -1

  in_blocks(n.size(), 4096, 100, control, [&](size_t first, size_t end) {
    for (size_t i = first; i < end; ++i) {
      u64 a = n[i], b = k[i], c = a - b, unit = 1;
      int carries = 0;
      for (; a && carries < ring.alpha; carries += static_cast<int>(a - b - c)) {
        const u64 x = ring.reduce(a), y = ring.reduce(b), z = ring.reduce(c);
        unit = ring.mul(ring.mul(unit, table[x]), ring.mul(inverses[y], inverses[z]));
        if (wilson && y + z > x) unit = ring.neg(unit);  // then a / q - b / q - c / q is 1, else 0
        a /= ring.p, b /= ring.p, c /= ring.p;
      }
      values[i] = carries < ring.alpha ? static_cast<i64>(ring.mul(unit, ring.power(carries))) : 0;
    }
  });
}

u64 range_product(const Ring& ring, u64 first, u64 last, Control& control) {
  require(last < ring.q, "the range must lie below the modulus");
  u64 lanes[4] = {1, 1, 1, 1};
  for (u64 i = first; i <= last; ++i) {
    lanes[i % 4] = ring.mul(lanes[i % 4], i);
    if (i % (1 << 20) == 0) control.progress("factors", i - first, last - first);
  }
  return ring.mul(ring.mul(lanes[0], lanes[1]), ring.mul(lanes[2], lanes[3]));
}

}  // namespace christol
