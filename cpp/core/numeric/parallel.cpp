#include "numeric/parallel.hpp"

#include <algorithm>
#include <atomic>
#include <exception>
#include <system_error>
#include <thread>
#include <utility>

#include "numeric/interrupt.hpp"

namespace ccgarch {
namespace {

// Starting a thread takes about as long as this many operations.
constexpr double operations_per_thread = 5e5;

struct Abandoned {};
thread_local const std::atomic<bool>* failed_elsewhere = nullptr;

void stop_if_failed_elsewhere() {
  if (*failed_elsewhere) throw Abandoned{};
}

}  // namespace

void parallel_for(Index count, double operations, const std::function<void(Index)>& body) {
  const auto worthwhile = static_cast<Index>(std::min(operations / operations_per_thread, 1e6));
  const Index threads = std::min({thread_limit, count, worthwhile});
  if (threads <= 1) {
    for (Index item = 0; item < count; ++item) body(item);
    return;
  }

  std::atomic<Index> next = 0;
  std::atomic<bool> failed = false;
  std::exception_ptr failure;
  const auto work = [&] {
    try {
      for (Index item; !failed && (item = next++) < count;) body(item);
    } catch (...) {
      if (!failed.exchange(true)) failure = std::current_exception();
    }
  };
  std::vector<std::thread> helpers;
  helpers.reserve(threads - 1);
  try {
    while (std::ssize(helpers) < threads - 1) {
      helpers.emplace_back([&] {
        failed_elsewhere = &failed;
        interrupt_check = stop_if_failed_elsewhere;
        work();
      });
    }
  } catch (const std::system_error&) {
    // The threads that did start do the work.
  }
  const Index limit = std::exchange(thread_limit, 1);
  work();
  thread_limit = limit;
  for (std::thread& helper : helpers) helper.join();
  if (failure) std::rethrow_exception(failure);
}

}  // namespace ccgarch
