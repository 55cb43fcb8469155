// Ends the process at a time limit, even inside a library that never returns to look at the clock.

#include <unistd.h>

#include <atomic>
#include <chrono>
#include <cstdint>
#include <stdexcept>
#include <string>
#include <thread>

#include "runtime/process.hpp"

namespace christol {

static std::atomic<std::uint64_t> deadline_serial{0};

void cancel_exit() { ++deadline_serial; }

void exit_after(double seconds, int status, std::string message) {
  if (!(seconds >= 0)) throw std::invalid_argument("the time must not be negative");
  const std::uint64_t serial = ++deadline_serial;
  const auto start = std::chrono::steady_clock::now();
  std::thread([=] {
    while (std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count() < seconds) {
      std::this_thread::sleep_for(std::chrono::milliseconds(50));
      if (deadline_serial != serial) return;
    }
    [[maybe_unused]] const auto written = write(STDERR_FILENO, message.data(), message.size());
    _exit(status);
  }).detach();
}

}  // namespace christol
