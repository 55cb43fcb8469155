// Numbers distinct keys in order of arrival. Keys are compared whole: a hash only finds them.
#pragma once

#include <span>
#include <type_traits>

#include "runtime/buffer.hpp"

namespace christol {

// A key has W words, or, for W = 0, a number of words fixed at run time.
template <size_t W>
class KeySet {
 public:
  static constexpr i32 absent = -1;

  KeySet(size_t words, Control& control)
      : words_(words), control_(control), keys_(control), memory_(control) {
    enlarge();
  }

  size_t words() const { return W ? W : words_; }
  size_t size() const { return size_; }
  const u64* key(size_t id) const { return keys_.data() + id * words(); }

  u32 hash(const u64* key) const {
    u64 h = 0;
    for (size_t i = 0; i < words(); ++i) {
      h = (h ^ key[i]) * 0x9E3779B97F4A7C15;
      h ^= h >> 32;
    }
    return static_cast<u32>(h * 0xD6E8FEB86659FD93 >> 32);
  }

  void prefetch(u32 h) const { __builtin_prefetch(buckets_ + (h >> shift_)); }

  // Looks up many keys. The reads from memory overlap, and the usual case takes no branch.
  void find(const u64* keys, size_t count, u32* hashes, i32* ids) const {
    constexpr size_t ahead = 16;
    for (size_t i = 0; i < count; ++i) hashes[i] = hash(keys + i * words());
    for (size_t i = 0; i < std::min(ahead, count); ++i) prefetch(hashes[i]);
    for (size_t i = 0; i < count; ++i) {
      prefetch(hashes[std::min(i + ahead, count - 1)]);
      const Bucket& bucket = buckets_[hashes[i] >> shift_];
      ids[i] = bucket.match(tag(keys + i * words(), hashes[i]));
      if ((ids[i] & -i32{bucket.full()}) < 0) ids[i] = probe(keys + i * words(), hashes[i]).second;
      if (W != 1) __builtin_prefetch(key(static_cast<size_t>(std::max(ids[i], 0))));
    }
    for (size_t i = 0; W != 1 && i < count; ++i)
      if (ids[i] != absent && !holds(ids[i], keys + i * words()))
        ids[i] = probe(keys + i * words(), hashes[i]).second;
  }

  i32 insert(const u64* key) { return insert(key, hash(key)); }

  i32 insert(const u64* key, u32 h) {
    const auto [bucket, id] = probe(key, h);
    if (id != absent) return id;
    if (size_ == 0x7FFFFFFE) control_.refuse("an automaton has fewer than 2^31 states");
    if ((size_ + 1) * words() > keys_.size()) keys_.grow(double((size_ + 1 + size_ / 64) * words()));
    std::copy_n(key, words(), keys_.data() + size_ * words());
    bucket->add(tag(key, h), static_cast<u32>(++size_));
    if (size_ > most_) enlarge();
    return static_cast<i32>(size_ - 1);
  }

 private:
  // A key of one word is its own tag. A longer one has its hash as tag, and is then compared.
  using Tag = std::conditional_t<W == 1, u64, u32>;
  static constexpr size_t slots = W == 1 ? 5 : 8;

  // One cache line. The top bits of the hash choose it, and a full one passes keys to the next.
  struct alignas(64) Bucket {
    Tag tags[slots];
    u32 numbers[slots];  // 1 + the key's number, or 0 for a free slot

    bool full() const { return numbers[slots - 1] != 0; }
    i32 match(Tag wanted) const {
      u32 number = 0;
      for (size_t j = 0; j < slots; ++j) number = std::max(number, numbers[j] & -u32{tags[j] == wanted});
      return static_cast<i32>(number) - 1;
    }
    void add(Tag tag, u32 number) {
      size_t used = 0;
      for (size_t j = 0; j < slots; ++j) used += numbers[j] != 0;
      tags[used] = tag, numbers[used] = number;
    }
  };

  static Tag tag(const u64* key, u32 h) { return W == 1 ? static_cast<Tag>(*key) : h; }
  size_t count() const { return size_t{1} << (32 - shift_); }

  bool holds(i32 id, const u64* other) const {
    u64 difference = 0;
    for (size_t i = 0; W != 1 && i < words(); ++i) difference |= key(static_cast<size_t>(id))[i] ^ other[i];
    return difference == 0;
  }

  // The key's number, or else the bucket that has room for it.
  std::pair<Bucket*, i32> probe(const u64* key, u32 h) const {
    for (size_t at = h >> shift_;; at = (at + 1) & (count() - 1)) {
      Bucket& bucket = buckets_[at];
      if (const i32 id = bucket.match(tag(key, h)); id != absent) {
        if (holds(id, key)) return {&bucket, id};
        for (size_t j = 0; j < slots && bucket.numbers[j]; ++j)
          if (const i32 other = static_cast<i32>(bucket.numbers[j]) - 1;
              bucket.tags[j] == h && holds(other, key))
            return {&bucket, other};
      }
      if (!bucket.full()) return {&bucket, absent};
    }
  }

  void enlarge() {
    const std::span<const Bucket> old(buckets_, buckets_ ? count() : 0);
    shift_ -= shift_ > 16 ? 2 : 1;
    const Buffer<u64> held = std::exchange(memory_, Buffer<u64>(control_, 8.0 * double(count() + 1)));
    buckets_ = reinterpret_cast<Bucket*>((reinterpret_cast<std::uintptr_t>(memory_.data()) + 63) / 64 * 64);
    most_ = count() * slots / 10 * (count() < (1 << 20) ? 5 : 7);
    for (const Bucket& bucket : old) {
      if ((&bucket - old.data()) % (1 << 19) == 1 << 18) control_.poll();
      for (size_t j = 0; j < slots && bucket.numbers[j]; ++j) {
        const u64 wide = bucket.tags[j];
        size_t at = (W == 1 ? hash(&wide) : wide) >> shift_;
        while (buckets_[at].full()) at = (at + 1) & (count() - 1);
        buckets_[at].add(bucket.tags[j], bucket.numbers[j]);
      }
    }
  }

  const size_t words_;
  Control& control_;
  Buffer<u64> keys_, memory_;
  Bucket* buckets_ = nullptr;
  size_t size_ = 0, most_ = 0;
  int shift_ = 28;
};

}  // namespace christol
