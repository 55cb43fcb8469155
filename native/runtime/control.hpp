// What bounds and stops a long run: memory, states, and a callback that may throw.
#pragma once

#include <atomic>
#include <chrono>
#include <functional>
#include <string>
#include <thread>
#include <utility>

#include "runtime/base.hpp"

namespace christol {

struct LimitExceeded : std::runtime_error {
  using std::runtime_error::runtime_error;
};

class Control {
 public:
  using Report = std::function<void(const char* stage, u64 done, u64 total)>;
  const u64 max_states;
  const int threads;

  Control(u64 max_memory, u64 states, int thread_count, Report report)
      : max_states(states), threads(thread_count), max_memory_(max_memory), report_(std::move(report)) {
    require(threads >= 1 && threads <= 1024, "the number of threads must be from 1 to 1024");
  }

  // Names the work in hand. A total of 0 is unknown. Only the calling thread may use this.
  void progress(const char* stage, u64 done, u64 total = 0) {
    stage_ = stage, done_ = done, total_ = total;
    poll();
  }

  // Gives the callback a turn every 50 ms. On other threads, ends the task once it has thrown.
  void poll() {
    if (std::this_thread::get_id() != owner_) {
      if (stopped_) throw LimitExceeded("stopped");
      return;
    }
    const auto now = Clock::now();
    if (now - last_ < std::chrono::milliseconds(50)) return;
    last_ = now;
    try {
      report_(stage_, done_, total_);
    } catch (...) {
      stopped_ = true;
      throw;
    }
  }

  [[noreturn]] void refuse(const std::string& reason) const {
    throw LimitExceeded(reason + " (" + stage_ + ": " + grouped(done_) + " so far)");
  }

  void claim(double bytes) {
    if (bytes + static_cast<double>(used_) > static_cast<double>(max_memory_))
      refuse("the work needs more than the memory limit of " + grouped(max_memory_ >> 10) + " KiB");
    used_ += static_cast<u64>(bytes);
  }
  double memory_left() const { return static_cast<double>(max_memory_ - used_); }
  void release(u64 bytes) { used_ -= bytes; }

  void check_states(u64 count) const {
    if (count > max_states) refuse("the search passed the limit of " + grouped(max_states) + " states");
  }

  static std::string grouped(u64 n) {
    std::string text = std::to_string(n);
    for (size_t i = text.size(); i > 3; i -= 3) text.insert(i - 3, 1, ',');
    return text;
  }

 private:
  using Clock = std::chrono::steady_clock;

  const u64 max_memory_;
  const Report report_;
  const std::thread::id owner_ = std::this_thread::get_id();
  std::atomic<u64> used_ = 0;
  std::atomic<bool> stopped_ = false;
  Clock::time_point last_ = Clock::now();
  const char* stage_ = "steps";
  u64 done_ = 0, total_ = 0;
};

}  // namespace christol
