// A growing array of plain values that counts against the memory limit.
#pragma once

#include <algorithm>
#include <cstdlib>
#include <cstring>
#include <new>

#ifdef __linux__
#include <sys/mman.h>
#endif

#include "runtime/control.hpp"

namespace christol {

// Memory in one piece. Large pieces are mapped on huge pages, and grow without a copy.
class Block {
 public:
  Block() = default;
  Block(Block&& other) noexcept { swap(other); }
  Block& operator=(Block&& other) noexcept {
    swap(other);
    return *this;
  }
  ~Block() {
#ifdef __linux__
    if (bytes_ >= huge) {
      munmap(data_, bytes_);
      return;
    }
#endif
    std::free(data_);
  }

  // glibc returns freed memory to the system at once, unless it has seen a large piece freed: then it keeps
  // twice that much. Otherwise a small search spends half of its time waiting for fresh pages.
  static void let_heap_keep_pages() {
    void* volatile piece = std::malloc(huge);
    std::free(piece);
  }

  void* data() const { return data_; }
  size_t bytes() const { return bytes_; }

  // Keeps the contents, and fills the new part with zeros.
  void grow(size_t bytes) {
#ifdef __linux__
    if (bytes >= huge) {
      bytes = (bytes + huge - 1) / huge * huge;
      const bool mapped = bytes_ >= huge;
      void* moved = mapped ? mremap(data_, bytes_, bytes, MREMAP_MAYMOVE)
                           : mmap(nullptr, bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
      if (moved == MAP_FAILED) throw std::bad_alloc();
      madvise(moved, bytes, MADV_HUGEPAGE);
      if (!mapped && data_) {
        std::memcpy(moved, data_, bytes_);
        std::free(data_);
      }
      data_ = moved, bytes_ = bytes;
      return;
    }
#endif
    void* moved = std::realloc(data_, bytes);
    if (!moved) throw std::bad_alloc();
    std::memset(static_cast<char*>(moved) + bytes_, 0, bytes - bytes_);
    data_ = moved, bytes_ = bytes;
  }

 private:
  static constexpr size_t huge = size_t{2} << 20;

  void swap(Block& other) noexcept {
    std::swap(data_, other.data_);
    std::swap(bytes_, other.bytes_);
  }

  void* data_ = nullptr;
  size_t bytes_ = 0;
};

// Entries start as zero. The vector kernel may touch `slack` entries past the end.
template <class T>
class Buffer {
 public:
  static constexpr size_t slack = 16;

  explicit Buffer(Control& control, double size = 0) : control_(&control) { grow(size); }
  Buffer(Buffer&& other) noexcept
      : control_(other.control_), block_(std::move(other.block_)), size_(std::exchange(other.size_, 0)) {}
  Buffer& operator=(Buffer&& other) noexcept {
    block_ = std::move(other.block_);
    std::swap(size_, other.size_);
    return *this;
  }
  ~Buffer() { control_->release(size_ * sizeof(T)); }

  // The size is a double so that a product of extents cannot wrap before it is refused.
  void grow(double size) {
    if (size < static_cast<double>(size_)) return;
    control_->claim((size - static_cast<double>(size_)) * sizeof(T));
    size_ = static_cast<size_t>(size);
    const size_t needed = (size_ + slack) * sizeof(T);
    if (needed > block_.bytes()) block_.grow(std::max(needed, block_.bytes() + block_.bytes() / 2));
  }

  // The entries that are dropped keep their values, should the array grow again.
  void shrink(size_t size) { control_->release((std::exchange(size_, size) - size) * sizeof(T)); }

  size_t size() const { return size_; }
  T* data() const { return static_cast<T*>(block_.data()); }
  T& operator[](size_t i) const { return data()[i]; }
  Block release() { return std::move(block_); }

 private:
  Control* control_;
  Block block_;
  size_t size_ = 0;
};

}  // namespace christol
