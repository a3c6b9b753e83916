#pragma once

#include "correlations/law.hpp"
#include "numeric/newton.hpp"
#include "variance/equation.hpp"

namespace ccgarch {

// Where the parts of a point start.
struct TransitionLayout {
  Index series, variance_size, variables, states;
  bool student;

  Index pairs() const { return series * (series - 1) / 2; }
  Index state(Index s) const { return variance_size + s * pairs(); }
  Index transitions() const { return state(states); }
  Index tail() const { return transitions() + 2 * variables; }
  Index size() const { return tail() + student; }
};

// The likelihood of a variance equation with smooth-transition correlations. Its curvature
// is the conditional information.
class SmoothTransition final : public Objective {
 public:
  SmoothTransition(VarianceEquation& variance, const Matrix& variables, bool student);

  double value(const Vector& point) override { return evaluate<true>(point); }
  double value_alone(const Vector& point) override { return evaluate<false>(point); }
  Vector gradient() override;
  Matrix curvature(const Indices& moving, Curvature) override;
  bool has_hessian() const override { return false; }

  // The log-likelihood's score at each date.
  Panel scores() const;
  const Panel& variance_slopes() const { return h_slopes_; }
  const TransitionLayout& layout() const { return layout_; }

 private:
  template <bool with_derivatives>
  double evaluate(const Vector& point);
  template <bool with_derivatives, class Size>
  double sum_densities(Size n);
  void set_weights(const double* transitions);
  // Σ_s weights_s·R_s at a step, where the weights are `states` columns from `first` on.
  void mix(Index first, Index step, Pack* matrix) const;
  // <weights, ∂P_t/∂parameter> for weights that are triangles with doubled entries off the
  // diagonal.
  void through_correlations(const Panel& triangles, Index parameter, Pack* out) const;
  // Each parameter's effect, date by date, on a function with these derivatives in h and P.
  Panel effects(const Panel& on_h, const Panel& on_P) const;
  void add_variance_block(Matrix& out) const;
  void add_state_blocks(Matrix& out) const;
  void add_transition_rows(Matrix& out) const;
  void apply_law(Matrix& out) const;
  void set_cross(Index parameter, Panel& log_h_weights, Matrix& out) const;

  VarianceEquation& variance_;
  TransitionLayout layout_;
  Law law_;
  Pairs pairs_;
  Panel variables_;
  Matrix states_;  // a lower triangle packed by rows for each
  Panel weights_;  // w_s, then ∂w_s/∂τ for each transition parameter τ; zero in the padding
  Panel z_, inverse_h_;
  Panel h_slopes_;   // ∂ℓ_t/∂h_t
  Panel P_slopes_;   // ∂ℓ_t/∂P_t, as a triangle
  Panel precision_;  // P_t⁻¹, as a triangle
  Packs tail_scores_;
};

}  // namespace ccgarch
