// The limit of stepping: Apery's own recurrence in one word, with no division and nothing stored.
// It follows u(n) = n!^3 * a(n), for which u(n) = (34n^3 - 51n^2 + 27n - 5) * u(n-1) - (n-1)^6 * u(n-2).
// Usage: plain_loop MODULUS N, for an odd modulus below 2^31. Prints the seconds, u(N) and n!^3.
#include <algorithm>
#include <chrono>
#include <cstdint>
#include <cstdio>
#include <cstdlib>

using u32 = std::uint32_t;
using u64 = std::uint64_t;

int main(int count, char** arguments) {
  if (count != 3) return 2;
  const u32 q = static_cast<u32>(std::strtoull(arguments[1], nullptr, 10));
  const u64 last = std::strtoull(arguments[2], nullptr, 10);
  u32 inverse = ~u32{0};
  for (int i = 0; i < 5; ++i) inverse *= 2 + q * inverse;
  const auto settled = [q](u32 x) { return std::min(x, x - q); };
  const auto reduced = [&](u64 x) { return settled(u32((x + u64{u32(x) * inverse} * q) >> 32)); };
  const auto form = [q](u64 x) { return u32((x << 32) % q); };

  // The differences of the middle coefficient and of n^3, from n = 1 on, in Montgomery's form.
  u32 middle[] = {form(5), form(112), form(306), form(204)}, cube[] = {form(1), form(7), form(12), form(6)};
  u32 term = 1, before = 0, factorials = 1, sixth = 0;
  const auto began = std::chrono::steady_clock::now();
  for (u64 n = 1; n <= last; ++n) {
    const u32 next = reduced(u64{middle[0]} * term + u64{q - sixth} * before);
    before = term, term = next;
    factorials = reduced(u64{factorials} * cube[0]), sixth = reduced(u64{cube[0]} * cube[0]);
    for (int i = 0; i < 3; ++i)
      middle[i] = settled(middle[i] + middle[i + 1]), cube[i] = settled(cube[i] + cube[i + 1]);
  }
  const double seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count();
  std::printf("%f %u %u\n", seconds, term, factorials);
}
