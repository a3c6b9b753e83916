// What the bind functions share. The core trusts its arguments, so every shape is checked here.
#pragma once

#include <algorithm>
#include <stdexcept>
#include <string>

#include "casters.hpp"

namespace ccgarch {

void bind_bekk(pybind11::module_& module);
void bind_ccc(pybind11::module_& module);
void bind_continuation(pybind11::module_& module);
void bind_comovement(pybind11::module_& module);
void bind_covariance(pybind11::module_& module);
void bind_cpu(pybind11::module_& module);
void bind_dcc(pybind11::module_& module);
void bind_interrupts(pybind11::module_& module);
void bind_positivity(pybind11::module_& module);
void bind_spillovers(pybind11::module_& module);
void bind_stcc(pybind11::module_& module);
void bind_univariate(pybind11::module_& module);
void bind_variance(pybind11::module_& module);

// Releases the GIL for a call, and lets Ctrl-C end it.
class Unlocked {
 public:
  Unlocked();
  ~Unlocked();
  Unlocked(const Unlocked&) = delete;
  Unlocked& operator=(const Unlocked&) = delete;
};

template <class Function>
void define(pybind11::module_& module, const char* name, Function function) {
  module.def(name, function, pybind11::call_guard<Unlocked>());
}

inline void require(bool condition, const char* expectation) {
  if (!condition) throw std::invalid_argument(std::string("the core expects ") + expectation);
}

inline bool has_shape(const Matrix& x, Index rows, Index columns) {
  return x.rows() == rows && x.columns() == columns;
}

inline void check_sample(const Matrix& x) {
  require(x.rows() > 0 && x.columns() > 0, "at least one date and one series");
}

inline void check_terms(const Matrix& eps, const Terms& terms) {
  check_sample(eps);
  for (const auto [equation, regressor] : terms) {
    require(equation >= 0 && equation < eps.columns(), "terms of existing equations");
    require(regressor >= 0 && regressor <= sources * most_lags * eps.columns(),
            "terms of existing regressors");
  }
}

inline void check_variance(const Matrix& eps, const Terms& terms, const Vector& theta) {
  check_terms(eps, terms);
  require(theta.size() == terms.size(), "one parameter for each term");
}

inline void check_search(const Matrix& starts, const Vector& lower, const Vector& upper) {
  require(starts.rows() > 0, "a start");
  require(
      std::ssize(lower) == starts.columns() && std::ranges::equal(lower, upper, std::less_equal{}),
      "bounds for each parameter");
}

inline void check_selection(const Indices& chosen, Index count) {
  const bool ascending = std::ranges::adjacent_find(chosen, std::greater_equal{}) == chosen.end();
  require(!chosen.empty() && ascending && chosen.front() >= 0 && chosen.back() < count,
          "ascending indices within range");
}

}  // namespace ccgarch
