// How many n below N an automaton accepts, exactly.
//
// With H the digits of N from place i up, let below[s] count the h < H, and equal[s] say whether
// h = H, is accepted from state s. Both follow from those for place i + 1 in one sweep.

#include <cmath>

#include "automata/automata.hpp"
#include "runtime/team.hpp"

namespace christol {

std::vector<u64> count_below(const Graph& graph, std::span<const i32> accepting, std::span<const i64> digits,
                             Control& control) {
  require(accepting.size() == graph.states, "each state must accept or reject");
  const int bits = limb_bits(graph.letters);
  const auto limbs_for = [&](size_t places) {
    return size_t(double(places) * std::log2(graph.letters) + 2) / bits + 1;
  };
  const double most = double(graph.states) * double(limbs_for(digits.size()));
  Buffer<u64> below(control, most), next_below(control, most);
  std::vector<char> equal(graph.states), next_equal(graph.states);
  std::ranges::transform(accepting, equal.begin(), [](i32 flag) { return flag != 0; });
  size_t old_limbs = 1;
  for (size_t places = 1; places <= digits.size(); ++places) {
    const size_t digit = static_cast<size_t>(digits[digits.size() - places]), limbs = limbs_for(places);
    require(digit < graph.letters, "a digit is out of range");
    control.progress("digits", places, digits.size());
    in_blocks(graph.states, 4096, 2.0 * double(graph.letters), control, [&](size_t first, size_t end) {
      for (size_t s = first; s < end; ++s) {
        const auto row = graph.row(s);
        u64 carry = 0;
        for (i32 t : row.first(digit)) carry += static_cast<u64>(equal[t]);
        for (size_t j = 0; j < limbs; ++j) {
          if (j < old_limbs)
            for (i32 t : row) carry += below[t * old_limbs + j];
          next_below[s * limbs + j] = carry & ((u64{1} << bits) - 1);
          carry >>= bits;
        }
        next_equal[s] = equal[row[digit]];
      }
    });
    std::swap(below, next_below);
    equal.swap(next_equal);
    old_limbs = limbs;
  }
  return {below.data(), below.data() + old_limbs};
}

}  // namespace christol
