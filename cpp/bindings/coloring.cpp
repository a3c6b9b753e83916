#include "coloring.hpp"

#include "bindings.hpp"

namespace ccgarch {

void bind_coloring(pybind11::module_& module) {
  define(module, "color_dcc",
         [](const Matrix& draws, const Matrix& R, const Vector& phi, const Vector& z0, Index kept) {
           check_sample(draws);
           const Index n = draws.columns();
           require(has_shape(R, n, n) && std::ssize(z0) == n, "R and z0 for N series");
           require(phi.size() == 2, "the two parameters alpha and beta");
           require(kept >= 0 && kept <= draws.rows(), "to keep no more dates than it has");
           return color_dcc(draws, R, phi, z0, kept);
         });

  define(module, "color_mixture",
         [](const Matrix& draws, const Matrix& weights, const Matrix& states) {
           check_sample(draws);
           require(has_shape(weights, draws.rows(), states.rows()), "a weight for each state");
           require(states.columns() == draws.columns() * draws.columns(), "states of length N*N");
           return color_mixture(draws, weights, states);
         });
}

}  // namespace ccgarch
