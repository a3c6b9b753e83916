#pragma once

#include "numeric/newton.hpp"
#include "variance/equation.hpp"

namespace ccgarch {

// Where the parts of a point start.
struct TransitionLayout {
  Index series, variance_size, variables, states;

  Index pairs() const { return series * (series - 1) / 2; }
  Index state(Index s) const { return variance_size + s * pairs(); }
  Index transitions() const { return state(states); }
  Index size() const { return transitions() + 2 * variables; }
};

// The Gaussian likelihood of a variance equation with smooth-transition correlations. Its curvature
// is the conditional information.
class SmoothTransition final : public Objective {
 public:
  SmoothTransition(VarianceEquation& variance, const Matrix& variables);

  double value(const Vector& point) override { return evaluate<true>(point); }
  double value_alone(const Vector& point) override { return evaluate<false>(point); }
  Vector gradient() override;
  Matrix curvature(const Indices& moving, Curvature) override;
  bool has_hessian() const override { return false; }

  // The log-likelihood's score at each date.
  Panel scores() const;
  const TransitionLayout& layout() const { return layout_; }

 private:
  template <bool with_derivatives>
  double evaluate(const Vector& point);
  template <bool with_derivatives, class Size>
  double sum_densities(Size n);
  void set_weights(const double* transitions);
  // Σ_s weights_s·R_s at a step, where the weights are `states` columns from `first` on.
  void mix(Index first, Index step, Pack* matrix) const;
  void correlation_score(Index parameter, Pack* out) const;
  void add_variance_block(Matrix& out) const;
  void add_state_blocks(Matrix& out) const;
  void add_transition_rows(Matrix& out) const;
  void set_cross(Index parameter, Panel& log_h_weights, Matrix& out) const;

  VarianceEquation& variance_;
  TransitionLayout layout_;
  Pairs pairs_;
  Panel variables_;
  Matrix states_;  // a lower triangle packed by rows for each
  Panel weights_;  // w_s, then ∂w_s/∂τ for each transition parameter τ; zero in the padding
  Panel z_, inverse_h_;
  Panel h_slopes_;   // ∂ℓ_t/∂h_t
  Panel P_slopes_;   // ∂ℓ_t/∂P_t, as a triangle
  Panel precision_;  // P_t⁻¹, as a triangle
};

}  // namespace ccgarch
