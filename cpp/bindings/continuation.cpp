#include "bindings.hpp"

namespace ccgarch {
namespace {

void check_recursion(const Matrix& rows, const QRecursion& recursion, Index kept) {
  check_sample(rows);
  const Index n = rows.columns();
  require(has_shape(recursion.intercept, n, n) && has_shape(recursion.Q, n, n),
          "a recursion for N series");
  require(kept >= 0 && kept <= rows.rows(), "to keep no more dates than it has");
}

}  // namespace

void bind_continuation(pybind11::module_& module) {
  define(module, "continue_dcc", [](const Matrix& z, const QRecursion& recursion, Index kept) {
    check_recursion(z, recursion, kept);
    return continue_dcc(z, recursion, kept);
  });

  define(module, "correlate_dcc",
         [](const Matrix& draws, const QRecursion& recursion, Index length, Index kept) {
           check_recursion(draws, recursion, kept);
           require(length > 0, "paths of positive length");
           return correlate_dcc(draws, recursion, length, kept);
         });

  define(module, "correlate_states",
         [](const Matrix& draws, const Matrix& weights, const Matrix& states) {
           check_sample(draws);
           require(weights.rows() > 0 && weights.columns() == states.rows(),
                   "a weight for each state");
           require(states.columns() == draws.columns() * draws.columns(), "states of length N*N");
           return correlate_states(draws, weights, states);
         });

  define(module, "continue_autoregression",
         [](const Matrix& shocks, const Matrix& coefficients, const Vector& state, Index length) {
           check_sample(shocks);
           const Index n = shocks.columns(), past = std::ssize(state);
           require(has_shape(coefficients, n, past) && past % n == 0, "a state for every lag");
           require(length > 0, "paths of positive length");
           return continue_autoregression(shocks, coefficients, state, length);
         });
}

}  // namespace ccgarch
