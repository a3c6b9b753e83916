// What follows from a law of motion for Q_t and a density.
#pragma once

#include "correlations/dynamics.hpp"

namespace ccgarch {

// The second stage's objective. Its curvature is the outer product of the scores, which comes free
// with the gradient; the expected information would cost six gradients.
class DynamicCorrelation final : public Objective {
 public:
  DynamicCorrelation(const Sample& sample, Index thinning)
      : sample_(sample), thinning_(std::min(thinning, sample.date_layout.blocks())) {}

  double value(const Vector& phi) override;
  // Under half the work.
  double value_alone(const Vector& phi) override;
  Vector gradient() override { return gradient_; }
  Matrix curvature(const Indices& moving, Curvature) override { return outer_.submatrix(moving); }
  bool has_hessian() const override { return false; }
  // A thinned sample only has to give a start.
  double negligible_gain() const override {
    return thinning_ > 1 ? 0.5 : Objective::negligible_gain();
  }

 private:
  template <bool with_scores>
  Vector totals(const Vector& phi) const;

  const Sample& sample_;
  Index thinning_;
  Vector point_, gradient_;
  double value_ = 0;
  Matrix outer_;
};

Matrix path(const Dynamics& dynamics, bool normalized);
// With the likelihood as the summand there is one column, which holds it and its weights.
enum class Summand { information, likelihood };
SecondStage second_stage(const Sample& sample, const Vector& phi, Summand summand);
DatedDerivatives dated_derivatives(const Dynamics& dynamics);

}  // namespace ccgarch
