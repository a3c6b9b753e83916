#pragma once

#include "variance/equation.hpp"

namespace ccgarch {

// A weight matrix for each date: W_t = diag(diagonal_t) + (scale_t·scale_t') ∘ coupling.
// Either summand may be absent.
struct Weights {
  const Panel* diagonal = nullptr;
  const Panel* scale = nullptr;
  const Matrix* coupling = nullptr;
};

// g_t = ∂h_t/∂θ' for chosen parameters, by Nakatani (2010), (2.24), a cache-sized run of steps at
// a time:
//
//   for (Tangents g(variance, parameters); g.advance();) g.add_...(...);
//
// A "curve" is the path of one entry of g. Without spillovers in B a parameter moves its own
// equation alone, and has one curve instead of N.
class Tangents {
 public:
  Tangents(const VarianceEquation& variance, const Indices& parameters);

  bool advance();

  Index curves() const { return std::ssize(terms_) * reach_; }
  Index parameter_of(Index curve) const { return curve / reach_; }
  Index series_of(Index curve) const { return series_[curve]; }

  // out(p, q) += Σ_t (g_t'·W_t·g_t)_pq for q ≤ p, without spillovers in B.
  void add_quadratic_form(const Weights& weights, Matrix& out);
  // The same for any B and any W_t, given as a lower triangle packed by rows.
  void add_quadratic_form(const Panel& W, Matrix& out);
  // out(curve, c) += Σ_t curve_t·scale_{series,t}·other_{c,t}, where `scale` may be absent.
  void add_moments(const Panel* scale, const Panel& other, Matrix& out);
  // out_{p,t} += (g_t'·w_t)_p
  void add_products(const Panel& w, Panel& out) const;
  // Writes a curve's dates of this run to a column of a T-row matrix.
  void scatter(Index curve, Matrix& rows, Index column) const;

 private:
  void run(Index first, Index count, Pack* out);
  void scale_curves(const Panel& scale);
  void add_within_equations(Matrix& out) const;

  const VarianceEquation& variance_;
  Terms terms_;
  Index reach_;  // curves for each parameter
  Indices series_;
  std::vector<Indices> equations_;  // the parameters of each
  Index first_ = 0, count_ = 0;     // the steps of the current run
  Packs state_, curves_, weighted_;
};

}  // namespace ccgarch
