// The variance equation, h_t = a + A·ε²_{t-1} + B·h_{t-1}: what the core offers of it.
// Residuals `eps` are T×N, and the pre-sample ε² and h are the column means of ε².
#pragma once

#include <utility>

#include "numeric/matrix.hpp"
#include "numeric/newton.hpp"

namespace ccgarch {

// One coefficient: the variance that it moves and the entry of x_t = (1, ε²_{t-1}, h_{t-1}) that
// it multiplies. A list of terms is a model, and fixes the order of its parameters θ.
struct Term {
  Index equation, regressor;
};
using Terms = std::vector<Term>;

// The least a_i that a search tries, for residuals of unit mean square.
inline constexpr double least_intercept = 1e-12;

Matrix filter_variances(const Matrix& eps, const Terms& terms, const Vector& theta);

// ∂h_{i,t}/∂θ_p along the given h, for the listed series i and parameters p. Row t holds one run
// of parameters for each series.
Matrix variance_derivatives(const Matrix& eps, const Terms& terms, const Vector& theta,
                            const Matrix& h, const Indices& series, const Indices& parameters);

// One univariate GARCH(1,1) fit for each series. Each row of `starts` holds (a, A, B) for every
// series in turn.
std::vector<Minimum> fit_garch11(const Matrix& eps, const Matrix& starts);

// h and ε from standardised innovations z, starting at ε²_0 = h_0.
std::pair<Matrix, Matrix> simulate_variances(const Matrix& z, const Terms& terms,
                                             const Vector& theta, const Vector& h0);

}  // namespace ccgarch
