// A transform reduces a polynomial mod x^h - w and x^h + w, and goes on with each half.

#include "arithmetic/transform.hpp"

#include <bit>

#include "arithmetic/ring.hpp"

namespace christol {
namespace {

constexpr size_t cached = 1024;  // entries that are finished level by level
constexpr int two_adic = 32;     // each prime is c * 2^32 + 1, so that c < 2^32 and Proth's test proves it

u64 power(const Ring& ring, u64 x, u64 e) {
  u64 result = 1;
  for (; e; e >>= 1, x = ring.mul(x, x))
    if (e & 1) result = ring.mul(result, x);
  return result;
}

// A number whose power (q - 1) / 2 is -1, or 0 if none is found. It proves that q is prime.
u64 non_residue(u64 q) {
  const Ring ring(q, 1);
  for (u64 a = 3; a < 64; ++a)
    if (const u64 sign = power(ring, a, q / 2); sign != 1) return sign == q - 1 ? a : 0;
  return 0;
}

u64 times(u64 x, u64 value, u64 quotient, u64 q) {
  return x * value - static_cast<u64>(u128{x} * quotient >> 64) * q;
}

u64 below(u64 x, u64 bound) { return std::min(x, x - bound); }

}  // namespace

std::vector<u64> Transform::primes(size_t count) {
  std::vector<u64> found;
  for (u64 c = (u64{1} << (62 - two_adic)) - 1; found.size() < count; --c)
    if (const u64 q = c << two_adic | 1; non_residue(q)) found.push_back(q);
  return found;
}

Transform::Transform(u64 q, size_t length, Control& control)
    : prime(q),
      field({&q, 1}),
      roots_(control, double(length / 2 + 1)),
      inverses_(control, double(length / 2 + 1)) {
  require(std::has_single_bit(length) && length <= max_length, "a transform is too long");
  const Ring ring(q, 1);
  const u64 generator = non_residue(q);
  u64 inverse_of_prime = 1;
  for (int i = 0; i < 6; ++i) inverse_of_prime *= 2 - q * inverse_of_prime;
  // value * 2^64 = quotient * prime + its Montgomery form, so an exact division gives the quotient.
  const auto root = [&](u64 value) {
    u64 form;
    field.enter(&form, value);
    return Root{value, -form * inverse_of_prime};
  };
  roots_[0] = inverses_[0] = root(1);
  for (size_t known = 1; known < length / 2; known *= 2) {
    const u64 w = power(ring, generator, (q - 1) / (4 * known));
    const Root step = root(w), back = root(ring.inverse(w));
    for (size_t i = 0; i < known; ++i) {
      roots_[known + i] = root(below(times(roots_[i].value, step.value, step.quotient, q), q));
      inverses_[known + i] = root(below(times(inverses_[i].value, back.value, back.quotient, q), q));
    }
  }
}

void Transform::forward(u64* x, size_t length, size_t node) const {
  const u64 q = prime;
  for (size_t half = length / 2, blocks = 1; half; half /= 2, blocks *= 2) {
    for (size_t b = 0; b < blocks; ++b) {
      const Root w = roots_[node * blocks + b];
      for (u64 *low = x + 2 * half * b, *end = low + half; low < end; ++low) {
        const u64 u = below(*low, 2 * q), v = times(low[half], w.value, w.quotient, q);
        *low = u + v, low[half] = u - v + 2 * q;
      }
    }
    if (length > cached) return forward(x, half, 2 * node), forward(x + half, half, 2 * node + 1);
  }
}

void Transform::backward(u64* x, size_t length, size_t node) const {
  const u64 q = prime;
  size_t half = 1;
  if (length > cached) half = length / 2, backward(x, half, 2 * node), backward(x + half, half, 2 * node + 1);
  for (size_t blocks = length / 2 / half; blocks; half *= 2, blocks /= 2)
    for (size_t b = 0; b < blocks; ++b) {
      const Root w = inverses_[node * blocks + b];
      for (u64 *low = x + 2 * half * b, *end = low + half; low < end; ++low) {
        const u64 u = *low, v = low[half];
        *low = below(u + v, 2 * q), low[half] = times(u - v + 2 * q, w.value, w.quotient, q);
      }
    }
}

}  // namespace christol
