#pragma once

#include <optional>

#include "simd/panel.hpp"
#include "variance.hpp"
#include "variance/feedback.hpp"

namespace ccgarch {

// The variance equation on one sample, at the parameters last given.
class VarianceEquation {
 public:
  VarianceEquation(const Matrix& eps, Terms terms);

  void filter(const double* theta);
  // Takes h as given instead. Only the coefficients of lagged h matter.
  void assume(const double* theta, const Matrix& h);

  // The adjoint pass: from w_t = ∂f/∂h_t with later variances held fixed, to the total derivative.
  void accumulate(Panel& w) const;
  // ∂f/∂θ from that total derivative.
  Vector gradient(const Panel& total) const;

  // Σ_t w_t'·∂ln h_t/∂θ', which spends w.
  Vector response(Panel& w) const;
  // Writes z and 1/h, both zero in the padding, and gives Σ ln h.
  double standardize(Panel& z, Panel& inverse_h) const;

  Box bounds() const;
  Regressor regressor(const Term& term) const { return {term.regressor, series()}; }

  Index series() const { return eps_.columns(); }
  Index size() const { return std::ssize(terms_); }
  const DateLayout& date_layout() const { return date_layout_; }
  const Terms& terms() const { return terms_; }
  const Feedback& feedback() const { return feedback_; }
  const Panel& eps() const { return eps_; }
  const Panel& regressors() const { return regressors_; }
  const Panel& h() const { return h_; }

 private:
  void set_feedback(const double* theta);
  void finish_variances();
  void set_lags(Source source, Index series, const Pack* values, double presample);

  DateLayout date_layout_;
  Terms terms_;
  Panel eps_, regressors_, h_;
  Vector presample_;
  Matrix B_;  // [B_1 ... B_p]
  Feedback feedback_;
  mutable std::optional<Feedback> backward_;
};

}  // namespace ccgarch
