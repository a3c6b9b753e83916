#include <chrono>
#include <optional>
#include <thread>

#include "bindings.hpp"
#include "numeric/interrupt.hpp"

namespace ccgarch {
namespace {

using Clock = std::chrono::steady_clock;

// Taking the GIL can mean waiting for another thread, so it is done seldom.
constexpr std::chrono::milliseconds patience{100};
thread_local Clock::time_point next_check;
thread_local PyThreadState* python_thread = nullptr;

void release_gil();

// While Python exits, it ends any other thread that asks for the GIL by unwinding its stack, which
// aborts the process at the first destructor. The thread waits for the end of the process instead.
void take_gil() {
  interrupt_check = nullptr;
  try {
    PyEval_RestoreThread(python_thread);
  } catch (...) {
    while (true) std::this_thread::sleep_for(std::chrono::hours{1});
  }
}

void check_signals() {
  if (Clock::now() < next_check) return;
  take_gil();
  std::optional<pybind11::error_already_set> raised;
  if (PyErr_CheckSignals() != 0) raised.emplace();
  release_gil();
  if (raised) throw *raised;
}

void release_gil() {
  python_thread = PyEval_SaveThread();
  next_check = Clock::now() + patience;
  interrupt_check = check_signals;
}

}  // namespace

Unlocked::Unlocked() { release_gil(); }

Unlocked::~Unlocked() { take_gil(); }

}  // namespace ccgarch
