// The physical limit of a search: one prefetched random read for each transition.
// Usage: random_reads BYTES READS THREADS. Prints the seconds that the reads take.
#include <sys/mman.h>

#include <atomic>
#include <chrono>
#include <cstdint>
#include <cstdio>
#include <cstdlib>
#include <thread>
#include <vector>

int main(int count, char** arguments) {
  if (count != 4) return 2;
  const uint64_t size = std::strtoull(arguments[1], nullptr, 10) / 8;
  const uint64_t reads = std::strtoull(arguments[2], nullptr, 10);
  const uint64_t threads = std::strtoull(arguments[3], nullptr, 10);
  void* memory = mmap(nullptr, 8 * size, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (memory == MAP_FAILED) return 1;
#ifdef MADV_HUGEPAGE
  madvise(memory, 8 * size, MADV_HUGEPAGE);
#endif
  auto* table = static_cast<uint64_t*>(memory);
  for (uint64_t i = 0; i < size; ++i) table[i] = i;

  std::atomic<uint64_t> total = 0;
  const auto work = [&](uint64_t state) {
    constexpr uint64_t ahead = 32;
    uint64_t places[ahead] = {}, sum = 0;
    for (uint64_t i = 0; i < reads / threads; ++i) {
      sum += table[places[i % ahead]];
      state = state * 6364136223846793005 + 1442695040888963407;
      __builtin_prefetch(table + (places[i % ahead] = (state >> 32) * size >> 32));
    }
    total += sum;
  };
  const auto began = std::chrono::steady_clock::now();
  {
    std::vector<std::jthread> team;
    for (uint64_t t = 0; t < threads; ++t) team.emplace_back(work, t + 1);
  }
  std::printf("%f\n", std::chrono::duration<double>(std::chrono::steady_clock::now() - began).count());
  return total == 0;
}
