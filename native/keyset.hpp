// Numbers distinct keys in order of arrival. Keys are compared whole: a hash only finds them.
#pragma once

#include "buffer.hpp"

namespace christol {

// A key has W words, or, for W = 0, a number of words fixed at run time.
template <size_t W>
class KeySet {
 public:
  static constexpr i32 absent = -1;

  KeySet(size_t words, Control& control)
      : words_(words), control_(control), keys_(control), slots_(control, 256) {}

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

  void prefetch(u32 tag) const { __builtin_prefetch(&slots_[tag >> shift_]); }

  // Looks up many keys, in three sweeps so that the reads from memory overlap.
  void find(const u64* keys, size_t count, u32* tags, i32* ids) const {
    for (size_t i = 0; i < count; ++i) prefetch(tags[i] = hash(keys + i * words()));
    for (size_t i = 0; i < count; ++i) {
      size_t at = tags[i] >> shift_;
      while (slots_[at] && slots_[at] >> 32 != tags[i]) at = next(at);
      ids[i] = id_in(slots_[at]);
      __builtin_prefetch(key(static_cast<size_t>(std::max(ids[i], 0))));
    }
    for (size_t i = 0; i < count; ++i)
      if (ids[i] != absent && !holds(ids[i], keys + i * words()))
        ids[i] = id_in(slots_[probe(keys + i * words(), tags[i])]);
  }

  i32 insert(const u64* key) { return insert(key, hash(key)); }

  i32 insert(const u64* key, u32 tag) {
    const size_t at = probe(key, tag);
    if (slots_[at]) return id_in(slots_[at]);
    if (size_ == 0x7FFFFFFE) control_.refuse("an automaton has fewer than 2^31 states");
    if ((size_ + 1) * words() > keys_.size()) keys_.grow(double((size_ + 1 + size_ / 64) * words()));
    std::copy_n(key, words(), keys_.data() + size_ * words());
    slots_[at] = u64{tag} << 32 | ++size_;
    if (size_ > (slots_.size() < (1 << 24) ? slots_.size() / 2 : slots_.size() / 10 * 7)) enlarge();
    return static_cast<i32>(size_ - 1);
  }

 private:
  // A slot holds the hash and 1 + the key's number. The top bits of the hash choose the slot.
  static i32 id_in(u64 slot) { return static_cast<i32>(static_cast<u32>(slot)) - 1; }
  size_t next(size_t at) const { return (at + 1) & (slots_.size() - 1); }

  bool holds(i32 id, const u64* other) const {
    u64 difference = 0;
    for (size_t i = 0; i < words(); ++i) difference |= key(static_cast<size_t>(id))[i] ^ other[i];
    return difference == 0;
  }

  size_t probe(const u64* key, u32 tag) const {
    size_t at = tag >> shift_;
    while (slots_[at] && !(slots_[at] >> 32 == tag && holds(id_in(slots_[at]), key))) at = next(at);
    return at;
  }

  void enlarge() {
    const Buffer<u64> old = std::exchange(slots_, Buffer<u64>(control_, 2.0 * double(slots_.size())));
    --shift_;
    for (size_t i = 0; i < old.size(); ++i) {
      if (i % (1 << 22) == 0) control_.poll();
      if (!old[i]) continue;
      size_t at = old[i] >> 32 >> shift_;
      while (slots_[at]) at = next(at);
      slots_[at] = old[i];
    }
  }

  const size_t words_;
  Control& control_;
  Buffer<u64> keys_, slots_;
  size_t size_ = 0;
  int shift_ = 24;
};

}  // namespace christol
