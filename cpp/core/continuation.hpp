// Recursions that go on from a given state one date at a time, to simulate or to filter. No row
// depends on a later one, even by rounding. A new path starts from the state every `length` rows.
// Simulators throw std::domain_error if a correlation matrix is not positive definite.
#pragma once

#include "numeric/matrix.hpp"

namespace ccgarch {

// Q_{t+1} = intercept + α·x_t·x_t' + γ·n_t·n_t' + β·Q_t, where n = min(z, 0), and x is z or, if
// `corrected`, √diag(Q)·z.
struct QRecursion {
  Matrix intercept;
  double alpha, beta, gamma;
  bool corrected;
  Matrix Q;  // of the first date
};

// vec P_t for the last `kept` dates, and Q for the date after them.
std::pair<Matrix, Matrix> continue_dcc(const Matrix& z, const QRecursion& recursion, Index kept);

// z_t = chol(P_t)·draws_t, and vec P_t for the last `kept` dates.
std::pair<Matrix, Matrix> correlate_dcc(const Matrix& draws, const QRecursion& recursion,
                                        Index length, Index kept);

// The same z for P_t = Σ_s weights_{t,s}·R_s, where row s of `states` is vec R_s. Each path runs
// through the rows of `weights`.
Matrix correlate_states(const Matrix& draws, const Matrix& weights, const Matrix& states);

// y_t = shocks_t + [Φ_1 ... Φ_p]·(y_{t-1}, ..., y_{t-p}), with that last vector as the state.
Matrix continue_autoregression(const Matrix& shocks, const Matrix& coefficients,
                               const Vector& state, Index length);

}  // namespace ccgarch
