// Memory for large arrays. Faulting in fresh pages costs as much as a pass of work, so middling
// blocks are kept for reuse, and the largest ask for huge pages.
#pragma once

#include <cstddef>
#include <cstring>
#include <new>
#include <vector>

namespace ccgarch {

void* take_memory(std::size_t bytes, std::size_t aligned);
void return_memory(void* memory, std::size_t bytes, std::size_t aligned) noexcept;

template <class T>
struct ArrayMemory {
  using value_type = T;

  ArrayMemory() = default;
  template <class Other>
  ArrayMemory(const ArrayMemory<Other>&) {}

  T* allocate(std::size_t count) {
    return static_cast<T*>(take_memory(count * sizeof(T), alignof(T)));
  }
  void deallocate(T* memory, std::size_t count) {
    return_memory(memory, count * sizeof(T), alignof(T));
  }
  bool operator==(const ArrayMemory&) const = default;
};

template <class T>
using Storage = std::vector<T, ArrayMemory<T>>;

// Leaves new entries unset, so that an array which is about to be written is written only once.
template <class T>
struct UnsetMemory : ArrayMemory<T> {
  void construct(T* entry) {
    ::new (entry) T;
#ifndef NDEBUG
    std::memset(entry, 0xff, sizeof(T));  // NaN, since no sanitizer sees an unset entry being read
#endif
  }
};

template <class T>
using UnsetStorage = std::vector<T, UnsetMemory<T>>;

// Asks a constructor not to clear its array. The caller must write every entry.
struct Unset {};

}  // namespace ccgarch
