// Simulation of correlated innovations: z_t = chol(P_t)·draws_t, from uncorrelated T×N draws.
// Throws std::domain_error if rounding leaves a P_t that is not positive definite.
#pragma once

#include <utility>

#include "numeric/matrix.hpp"

namespace ccgarch {

// Engle's DCC around R, from Q_0 = (1-α-β)·R and z_0. Returns z, and vec P_t for the last
// `kept` dates.
std::pair<Matrix, Matrix> color_dcc(const Matrix& draws, const Matrix& R, const Vector& phi,
                                    const Vector& z0, Index kept);

// P_t = Σ_s weights_{t,s}·R_s, where row s of `states` is vec R_s.
Matrix color_mixture(const Matrix& draws, const Matrix& weights, const Matrix& states);

}  // namespace ccgarch
