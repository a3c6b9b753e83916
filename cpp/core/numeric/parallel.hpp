// Threads. Work is cut into items by the problem alone, and items share no sums, so no result
// depends on how many threads there are.
#pragma once

#include <algorithm>
#include <atomic>
#include <functional>

#include "numeric/matrix.hpp"

namespace ccgarch {

// The threads that a call from this thread may use.
inline thread_local Index thread_limit = 1;

// Calls body(0) to body(count - 1), in any order. `operations` is a rough count for them all,
// which keeps small jobs on one thread. Nested calls stay on their thread.
void parallel_for(Index count, double operations, const std::function<void(Index)>& body);

// The same with body(item, workspace), where each thread makes one workspace for all its items.
template <class Make, class Body>
void parallel_with(Make make_workspace, Index count, double operations, Body body) {
  std::atomic<Index> next = 0;
  parallel_for(std::min(thread_limit, count), operations, [&](Index) {
    if (next >= count) return;
    auto workspace = make_workspace();
    for (Index item; (item = next++) < count;) body(item, workspace);
  });
}

}  // namespace ccgarch
