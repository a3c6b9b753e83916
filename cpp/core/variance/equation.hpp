#pragma once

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

  Box bounds() const;
  // The series whose lagged variance a term multiplies, or a negative number.
  Index lagged_variance(const Term& term) const { return term.regressor - 1 - series(); }

  Index series() const { return eps_.columns(); }
  Index size() const { return std::ssize(terms_); }
  const Fold& fold() const { return fold_; }
  const Terms& terms() const { return terms_; }
  const Feedback& feedback() const { return feedback_; }
  const Panel& eps() const { return eps_; }
  const Panel& regressors() const { return regressors_; }
  const Panel& h() const { return h_; }

 private:
  void set_feedback(const double* theta);
  void finish_variances();

  Fold fold_;
  Terms terms_;
  Panel eps_, regressors_, h_;
  Vector presample_;
  Feedback feedback_;
};

}  // namespace ccgarch
