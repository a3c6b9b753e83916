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

void release_gil(bool checked);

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

// Python gives signals to the main thread alone, so a worker keeps an event that stands for them.
constexpr const char* event_key = "ccgarch_py.abandoned";

bool is_abandoned() {
  PyObject* event = PyDict_GetItemString(PyThreadState_GetDict(), event_key);
  if (!event) return false;
  const auto is_set =
      pybind11::reinterpret_steal<pybind11::object>(PyObject_CallMethod(event, "is_set", nullptr));
  if (is_set.ptr() == Py_True) PyErr_SetNone(PyExc_KeyboardInterrupt);
  return is_set.ptr() != Py_False;
}

void check_signals() {
  if (Clock::now() < next_check) return;
  take_gil();
  std::optional<pybind11::error_already_set> raised;
  if (PyErr_CheckSignals() != 0 || is_abandoned()) raised.emplace();
  release_gil(true);
  if (raised) throw *raised;
}

void release_gil(bool checked) {
  python_thread = PyEval_SaveThread();
  // A search of many short calls must be checked as often as one long call.
  if (checked) next_check = Clock::now() + patience;
  interrupt_check = check_signals;
}

}  // namespace

void bind_interrupts(pybind11::module_& module) {
  module.def("abandon_on", [](const pybind11::object& event) {
    pybind11::reinterpret_borrow<pybind11::dict>(PyThreadState_GetDict())[event_key] = event;
  });
}

Unlocked::Unlocked() { release_gil(false); }

Unlocked::~Unlocked() { take_gil(); }

}  // namespace ccgarch
