// Constant conditional correlations. A `point` is θ followed by the lower triangle of R by
// columns. With θ alone R is the identity, which is the first stage of every two-step model.
#pragma once

#include "covariance.hpp"
#include "variance.hpp"

namespace ccgarch {

// The negative log-likelihood at each row: not finite where a variance or R is not positive.
Vector ccc_objective(const Matrix& eps, const Terms& terms, const Matrix& points);

// Its gradient, in one adjoint pass.
Vector ccc_gradient(const Matrix& eps, const Terms& terms, const Vector& point);

// The score of each observation, T×k: Nakatani (2010), (2.11).
Matrix ccc_scores(const Matrix& eps, const Terms& terms, const Vector& point,
                  const Indices& parameters);

// The information of Nakatani (2010), (2.12), or the objective's exact Hessian.
Matrix ccc_curvature(const Matrix& eps, const Terms& terms, const Vector& point,
                     const Indices& parameters, Curvature kind);

Minimum fit_ccc(const Matrix& eps, const Terms& terms, const Matrix& starts);

Covariances ccc_covariances(const Matrix& eps, const Terms& terms, const Vector& point);

}  // namespace ccgarch
