// Smooth-transition correlations: P_t = Σ_s w_{s,t}·R_s.
//
// Each of d transition variables has a logistic G = 1/(1 + exp(-γ·(s - c))). There are 2^d states,
// and w_s is the product of G_k where bit k of s is set and 1 - G_k where it is not. A `point` is
// θ, then each state's lower triangle by columns, then (γ, c) for each variable, then
// η for Student's t. With no variables the correlations are constant.
#pragma once

#include "variance.hpp"

namespace ccgarch {

struct TransitionData {
  Matrix eps;        // T×N
  Matrix variables;  // T×d
  bool student = false;
};

// The negative log-likelihood at each row: not finite unless every state is positive definite.
Vector stcc_objective(const TransitionData& data, const Terms& terms, const Matrix& points);

// The score of each observation, T×k, and the sum of their conditional information.
std::pair<Matrix, Matrix> stcc_derivatives(const TransitionData& data, const Terms& terms,
                                           const Vector& point);

// The derivative of each date's log-likelihood in each h, T×N.
Matrix stcc_variance_slopes(const TransitionData& data, const Terms& terms, const Vector& point);

// `limits` has a row for each γ, c and η, with its lower and upper bound. If `hold_variances`, θ
// stays at the first start's.
Minimum fit_stcc(const TransitionData& data, const Terms& terms, const Matrix& starts,
                 const Matrix& limits, bool hold_variances);

// A state's partial correlations stay this far from ±1, which keeps it positive definite.
inline constexpr double partial_margin = 1e-4;

}  // namespace ccgarch
