#pragma once

#include "numeric/newton.hpp"
#include "variance/equation.hpp"

namespace ccgarch {

// The Gaussian likelihood of a variance equation with constant correlations, or with none.
class ConstantCorrelation final : public Objective {
 public:
  ConstantCorrelation(VarianceEquation& variance, bool correlated);

  double value(const Vector& point) override;
  Vector gradient() override;
  // The Hessian needs gradient() to have run.
  Matrix curvature(const Indices& moving, Curvature kind) override;

  // The log-likelihood's score at each date, followed by `spare` empty columns.
  Panel scores(const Indices& parameters, Index spare = 0) const;

  Box bounds() const;

 private:
  // What the curvature needs of the curves ∂h_i/∂θ_p, besides their quadratic form.
  struct CurveSums {
    Matrix bends;    // of each parameter with each entry of B, in the Hessian
    Matrix moments;  // a row for each curve, with correlations
    Indices owners, series;
  };

  bool is_linked() const { return variance_.feedback().reach() > 1; }
  std::vector<Pairs> multipliers(const Indices& own);
  CurveSums own_sums(const Indices& own, Curvature kind, Matrix& out);
  CurveSums linked_sums(const Indices& own, Curvature kind, Matrix& out);
  const Panel& u() const { return pairs_.empty() ? z_ : u_; }
  Indices variance_part(const Indices& parameters) const;
  void variance_slopes(double sign, Panel& out) const;
  Matrix variance_weights(Curvature kind);
  void add_correlation_rows(const Indices& moving, const Matrix& moments, const Indices& owners,
                            const Indices& series, Curvature kind, Matrix& out) const;

  VarianceEquation& variance_;
  Pairs pairs_;
  Matrix precision_;                       // R⁻¹
  Matrix u_squares_;                       // Σ u·u'
  Panel inverse_h_, z_, u_;                // u = R⁻¹z; all zero in the padding
  Panel adjoint_;                          // the objective's total derivative in h_t
  Panel diagonal_, scale_, next_adjoint_;  // work space of curvature()
};

}  // namespace ccgarch
