#include <chrono>

#include "bindings.hpp"
#include "numeric/interrupt.hpp"

namespace ccgarch {
namespace {

using Clock = std::chrono::steady_clock;

// Taking the GIL can mean waiting for another thread, so it is done seldom.
constexpr std::chrono::milliseconds patience{100};
thread_local Clock::time_point next_check;

void check_signals() {
  if (Clock::now() < next_check) return;
  const pybind11::gil_scoped_acquire acquire;
  if (PyErr_CheckSignals() != 0) throw pybind11::error_already_set();
  interrupt_check = check_signals;  // a signal handler may itself have called the core
  next_check = Clock::now() + patience;
}

}  // namespace

Unlocked::Unlocked() {
  next_check = Clock::now() + patience;
  interrupt_check = check_signals;
}

Unlocked::~Unlocked() { interrupt_check = nullptr; }

}  // namespace ccgarch
