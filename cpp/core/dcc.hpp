// Dynamic conditional correlations, Q_t = (1-α-β)·Q̄ + α·z_{t-1}z'_{t-1} + β·Q_{t-1} with
// Q_0 = Q̄: what the core offers of them. φ is (α, β), then γ and η where the model has them.
#pragma once

#include "two_step.hpp"

namespace ccgarch {

enum class Motion {
  engle,
  // Aielli's (2013): z* = √diag(Q)·z takes the place of z, and its correlation matrix that of Q̄.
  corrected,
  // Adds γ·(n_{t-1}n'_{t-1} - N̄), where n = min(z, 0): Cappiello, Engle and Sheppard (2006).
  asymmetric
};

struct DccModel {
  Motion motion() const { return static_cast<Motion>(motion_number); }
  // The parameters of Q_t, and of the likelihood.
  Index dynamic_size() const { return 2 + (motion() == Motion::asymmetric); }
  Index size() const { return dynamic_size() + student; }

  Index motion_number = 0;
  bool student = false;
  double shrinkage = 0;    // the identity's weight in the corrected target; at 1, Q̄ is held
  Matrix fall_target;      // N̄
  double fall_weight = 1;  // δ, such that α + β + δ·γ < 1 keeps Q_t positive definite
  double held_tail = 0;    // η, where it is not among the parameters
};

// Standardised residuals and the recursion's start-up values.
struct Innovations {
  Matrix z;          // T×N
  Matrix target;     // Q̄
  Vector presample;  // z_0
  Pairs pairs;       // if there are any, the likelihood is the sum of these pairs' own
  DccModel model;
};

// Row t is vec Q_t, or with `normalized` vec P_t.
Matrix dcc_path(const Innovations& data, const Vector& phi, bool normalized);

// The corrected model's target at φ.
Matrix cdcc_target(const Innovations& data, const Vector& phi);

// For the normal law, ½·Σ (ln|P_t| + z_t'P_t⁻¹z_t) at each row of `points`: not finite unless every
// Q_t is positive definite. With `thinning` k, here and below, the sum is over every k-th block of
// dates.
Vector dcc_objective(const Innovations& data, const Matrix& points, Index thinning);

Minimum fit_dcc(const Innovations& data, const Matrix& starts, Index thinning);

SecondStage dcc_second_stage(const Innovations& data, const Vector& phi);

// Each date's log-likelihood, without the normal's constant, and the derivative of their sum in
// each ln h_it, through z = ε/√h alone. Q̄ and z_0 stay as they are.
std::pair<Vector, Matrix> dcc_dated_likelihood(const Innovations& data, const Vector& phi);

// What follows is for Engle's motion and the normal law.

// A linear function of what the variances move, date by date: <on_q_t, dQ_t> + on_log_h_t'·d ln
// h_t. Rows of on_q are lower triangles.
struct Sensitivity {
  Matrix on_q, on_log_h;
};

// The derivatives of each date's log-likelihood ℓ_t. Like vec of a matrix with a row for each
// parameter, the parameter runs fastest along a row.
struct DatedDerivatives {
  Matrix scores;                   // Nakatani (2010), (5.18)
  Matrix dP, dQ;                   // (5.19), (5.20)
  Matrix information;              // (5.21)
  std::vector<Sensitivity> cross;  // (5.22), for each parameter
  Sensitivity likelihood;          // dℓ_t
};
DatedDerivatives dcc_dated_derivatives(const Innovations& data, const Vector& phi);

// The sensitivity's value for each variance parameter, T×k. Row t of `log_h_slopes` holds a run of
// k derivatives for each series. With `moving_start`, Q̄ and z_0 move too, as z's sample moments.
Matrix dcc_response(const Innovations& data, const Vector& phi, const Sensitivity& sensitivity,
                    const Matrix& log_h_slopes, bool moving_start);

}  // namespace ccgarch
