// What follows from a law of motion for Q_t and the normal density.
#pragma once

#include "correlation/dynamics.hpp"

namespace ccgarch {

// The second stage's objective. Its curvature is the outer product of the scores, which comes free
// with the gradient; the expected information would cost six gradients.
class DynamicCorrelation final : public Objective {
 public:
  explicit DynamicCorrelation(Dynamics& dynamics);

  double value(const Vector& phi) override;
  // A third of the work, and no derivatives.
  double value_alone(const Vector& phi);
  Vector gradient() override;
  Matrix curvature(const Indices& moving, Curvature) override;
  bool has_hessian() const override { return false; }

 private:
  template <bool with_scores>
  double evaluate(const Vector& phi);

  Dynamics& dynamics_;
  Panel scores_;
};

// These take a prepared recursion.
Matrix path(const Dynamics& dynamics, bool normalized);
SecondStage second_stage(const Dynamics& dynamics);
DatedDerivatives dated_derivatives(const Dynamics& dynamics);

}  // namespace ccgarch
