#include "numeric/memory.hpp"

#include <algorithm>
#include <array>
#include <atomic>
#include <new>

#ifdef __linux__
#include <sys/mman.h>
#endif

namespace ccgarch {
namespace {

constexpr std::size_t cache_line = 64, huge_page = 2 << 20;
constexpr std::size_t least_kept = 16 << 10, least_huge = 2 * huge_page, most_kept = 32 << 20;

std::align_val_t alignment(std::size_t bytes, std::size_t aligned) {
  if (bytes < least_kept) return std::align_val_t{aligned};
  return std::align_val_t{bytes >= least_huge ? huge_page : cache_line};
}

// The blocks returned most recently, oldest first. A thread that finds it busy goes without, so
// nothing ever waits, even after a fork. It has no destructor, since arrays may outlive that.
class MemoryCache {
 public:
  void* take(std::size_t bytes) {
    if (!enter(bytes)) return nullptr;
    void* memory = nullptr;
    for (std::size_t k = count_; k-- > 0 && !memory;) {
      if (blocks_[k].bytes == bytes) memory = remove(k);
    }
    busy_.clear();
    return memory;
  }

  bool keep(void* memory, std::size_t bytes) {
    if (!enter(bytes)) return false;
    while (count_ == blocks_.size() || total_ + bytes > most_kept) {
      const std::align_val_t aligned = alignment(blocks_[0].bytes, cache_line);
      ::operator delete(remove(0), aligned);
    }
    blocks_[count_++] = {memory, bytes};
    total_ += bytes;
    busy_.clear();
    return true;
  }

 private:
  struct Block {
    void* memory;
    std::size_t bytes;
  };

  bool enter([[maybe_unused]] std::size_t bytes) {
#ifdef __SANITIZE_ADDRESS__
    return false;  // so that a use after a return is still seen
#else
    return bytes >= least_kept && bytes <= most_kept / 2 && !busy_.test_and_set();
#endif
  }

  void* remove(std::size_t k) {
    const Block block = blocks_[k];
    std::copy(blocks_.begin() + k + 1, blocks_.begin() + count_, blocks_.begin() + k);
    --count_;
    total_ -= block.bytes;
    return block.memory;
  }

  std::atomic_flag busy_;
  std::array<Block, 128> blocks_{};
  std::size_t count_ = 0, total_ = 0;
};

constinit MemoryCache memory_cache;

}  // namespace

void* take_memory(std::size_t bytes, std::size_t aligned) {
  if (void* cached = memory_cache.take(bytes)) return cached;
  void* memory = ::operator new(bytes, alignment(bytes, aligned));
#ifdef MADV_HUGEPAGE
  if (bytes >= least_huge) madvise(memory, bytes, MADV_HUGEPAGE);
#endif
  return memory;
}

void return_memory(void* memory, std::size_t bytes, std::size_t aligned) noexcept {
  if (!memory_cache.keep(memory, bytes)) ::operator delete(memory, alignment(bytes, aligned));
}

}  // namespace ccgarch
