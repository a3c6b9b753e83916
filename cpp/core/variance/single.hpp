// One series' variance equation by itself, h_t = θ'x_t + Σ β_j·h_{t-j}. While B is diagonal, a
// vector equation is N of these: Francq and Zakoïan (2016).
#pragma once

#include "correlations/law.hpp"
#include "variance.hpp"
#include "variance/feedback.hpp"

namespace ccgarch {

using Columns = std::vector<const Pack*>;

// A point is θ, whose first regressor is the constant, and then β. With η above 0 the likelihood is
// that of Student's t with 1/η degrees of freedom, which stay fixed.
class SingleEquation final : public Objective {
 public:
  SingleEquation(const DateLayout& date_layout, const Pack* eps, Columns regressors, Index lags,
                 double eta);

  double value(const Vector& point) override;
  Vector gradient() override;
  Matrix curvature(const Indices& moving, Curvature) override;
  bool has_hessian() const override { return false; }

  Index size() const { return std::ssize(regressors_) + lags_; }
  Box bounds() const;

  // The rest is at the point last passed to value(), and zero in the padding.

  // Twice the log-density's derivative in ln h_t, which for the normal is z² - 1.
  const Pack* surprises() const { return surprises_[0]; }
  // The mean of z².
  double mean_square() const { return mean_square_; }
  // ∂ln h_t for the coefficient of any regressor, whether or not the equation has it.
  void slope(const Pack* regressor, Pack* out) const;
  Panel slopes(const Indices& parameters) const;

 private:
  const Pack* regressor_of(Index p) const;

  const DateLayout& date_layout_;
  Columns regressors_;
  Index lags_;
  Law law_;
  Packs squares_;
  double presample_, mean_square_ = 0;
  Matrix beta_;
  Feedback feedback_;
  Panel h_, lagged_h_, inverse_h_, surprises_;
  mutable Panel work_;
};

}  // namespace ccgarch
