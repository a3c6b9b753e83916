#pragma once

namespace ccgarch {

// The caller may install a function that throws to abandon a long computation.
inline thread_local void (*interrupt_check)() = nullptr;

// Long loops call this at least a few times a second.
inline void poll_interrupt() {
  if (interrupt_check) interrupt_check();
}

}  // namespace ccgarch
