// A parallel loop on threads that start on first use and end with the computation.
#pragma once

#include <algorithm>
#include <exception>
#include <mutex>
#include <vector>

#include "runtime/control.hpp"

namespace christol {

class Team {
 public:
  explicit Team(const Control& control) : size_(static_cast<size_t>(control.threads)) {}
  ~Team() {
    quit_ = true;
    wake();
    for (auto& thread : threads_) thread.join();
  }

  size_t size() const { return size_; }

  // Calls task(index, worker) for each index below count. `work` estimates the whole in
  // nanoseconds: a small job stays on this thread.
  template <class Task>
  void run(size_t count, double work, Task&& task) {
    if (size_ == 1 || count < 2 || work < (threads_.empty() ? 200e3 : 10e3)) {
      for (size_t i = 0; i < count; ++i) task(i, 0);
      return;
    }
    while (threads_.size() + 1 < size_)
      threads_.emplace_back([this, worker = threads_.size() + 1] { serve(worker); });
    task_ = std::ref(task), count_ = count, next_ = 0;
    busy_ = static_cast<u32>(threads_.size());
    wake();
    drain(0);
    for (u32 left; (left = busy_) != 0;) await_change(busy_, left);
    if (error_) std::rethrow_exception(std::exchange(error_, nullptr));
  }

 private:
  static void await_change(const std::atomic<u32>& value, u32 old) {
    for (int spin = 0; spin < 200 && value == old; ++spin) std::this_thread::yield();
    value.wait(old);
  }

  void wake() {
    ++round_;
    round_.notify_all();
  }

  void serve(size_t worker) {
    for (u32 seen = 0;; ++seen) {
      await_change(round_, seen);
      if (quit_) return;
      drain(worker);
      --busy_;
      busy_.notify_all();
    }
  }

  void drain(size_t worker) {
    try {
      for (size_t i; (i = next_++) < count_;) task_(i, worker);
    } catch (...) {
      const std::lock_guard lock(mutex_);
      if (!error_ || worker == 0) error_ = std::current_exception();
      next_ = count_;
    }
  }

  const size_t size_;
  std::vector<std::thread> threads_;
  std::function<void(size_t, size_t)> task_;
  size_t count_ = 0;
  std::atomic<size_t> next_ = 0;
  std::atomic<u32> round_ = 0, busy_ = 0;
  std::atomic<bool> quit_ = false;
  std::mutex mutex_;
  std::exception_ptr error_;
};

// Calls task(first, end) on consecutive blocks of [0, count), in parallel.
template <class Task>
void in_blocks(size_t count, size_t block, double work_each, Control& control, Task&& task) {
  Team(control).run((count + block - 1) / block, double(count) * work_each, [&](size_t i, size_t) {
    task(i * block, std::min(count, (i + 1) * block));
    control.poll();
  });
}

}  // namespace christol
