// Engle and Kroner's (1995) BEKK, with Kroner and Ng's (1998) leverage:
//   H_{t+1} = CC' + A·ε_t·ε_t'·A' + B·H_t·B' + G·η_t·η_t'·G',   η = min(ε, 0).
// The likelihood starts from H_1 = Σ ε_t·ε_t'/T. A `point` is the lower triangle of C by columns,
// then the free entries of A, B and G by columns, and under Student's t 1/ν.
#pragma once

#include "covariance.hpp"
#include "numeric/newton.hpp"

namespace ccgarch {

enum class BekkForm { scalar, diagonal, full };

struct BekkData {
  Matrix eps;
  int form_number;
  bool leverage, student;

  BekkForm form() const { return static_cast<BekkForm>(form_number); }
  Index matrices() const { return leverage ? 3 : 2; }
  // The length of a point.
  Index size() const {
    const Index n = eps.columns();
    const Index each = form() == BekkForm::full ? n * n : form() == BekkForm::diagonal ? n : 1;
    return n * (n + 1) / 2 + matrices() * each + student;
  }
};

// The negative log-likelihood and its gradient. Not finite unless every H_t is positive definite.
std::pair<double, Vector> bekk_objective(const BekkData& data, const Vector& point);

// Each date's score, T×k, and the information. Their first parameters are the lower triangle of
// CC' rather than of C, in which they would vanish where C is singular.
std::pair<Matrix, Matrix> bekk_derivatives(const BekkData& data, const Vector& point);

// The minimum that each row of `starts` leads to, but for a gain of `tolerance`, with the
// parameters `zeros` held at zero.
std::vector<Minimum> fit_bekk(const BekkData& data, const Matrix& starts, const Indices& zeros,
                              double tolerance);

struct BekkRecursion {
  Matrix intercept, A, B, G;
  Matrix H;  // of the first date
};

// What the rows of a continuation hold.
enum class BekkInput {
  residuals,    // ε
  innovations,  // z = ε/√h
  draws,        // uncorrelated ones, so that z = chol(P)·draws
  nothing,      // ε·ε' and η·η' take their expected values under an elliptical law
};

struct BekkPath {
  Matrix h, z;
  Matrix correlations;  // vec P_t of the chosen series
  Matrix next;          // H after the last date
};

// Goes on one date at a time, as the recursions of continuation.hpp do.
BekkPath continue_bekk(const Matrix& rows, BekkInput input, const BekkRecursion& recursion,
                       Index length, const Indices& series);

}  // namespace ccgarch
