#include "correlations/constant.hpp"

#include <algorithm>
#include <numbers>

#include "correlations/partial.hpp"
#include "numeric/dense.hpp"
#include "numeric/interrupt.hpp"
#include "simd/dots.hpp"
#include "variance/tangents.hpp"

namespace ccgarch {
namespace {

// Allocated on first use, so that a caller who only wants the value does not pay for it.
Panel& shaped_like(const Panel& model, Panel& work) {
  if (work.columns() == 0) work = Panel(model.columns(), model.steps());
  return work;
}

}  // namespace

ConstantCorrelation::ConstantCorrelation(VarianceEquation& variance, bool correlated)
    : variance_(variance), pairs_(lower_pairs(correlated ? variance.series() : 0)) {
  shaped_like(variance.h(), inverse_h_);
  shaped_like(variance.h(), z_);
}

Box ConstantCorrelation::bounds() const {
  Box box = variance_.bounds();
  box.lower.insert(box.lower.end(), pairs_.size(), -HUGE_VAL);
  box.upper.insert(box.upper.end(), pairs_.size(), HUGE_VAL);
  return box;
}

double ConstantCorrelation::value(const Vector& point) {
  const Index n = variance_.series(), steps = z_.steps();
  variance_.filter(point.data());
  const double log_h = variance_.standardize(z_, inverse_h_);
  double per_date = static_cast<double>(n) * std::log(2 * std::numbers::pi);
  if (!pairs_.empty()) {
    Matrix factor = unit_lower(n, point.data() + variance_.size());
    const bool positive_definite = cholesky(factor);
    precision_ = cholesky_inverse(factor);
    shaped_like(z_, u_);
    if (!positive_definite) return HUGE_VAL;
    std::vector<const Pack*> columns;
    for (Index j = 0; j < n; ++j) columns.push_back(z_[j]);
    for (Index i = 0; i < n; ++i) {
      poll_interrupt();
      per_date += 2 * std::log(factor(i, i));
      combine(precision_[i], columns, steps, u_[i]);
    }
  }
  double total = per_date * static_cast<double>(variance_.fold().dates()) + log_h;
  for (Index i = 0; i < n; ++i) total += sum(dot(z_[i], u()[i], steps));
  return total / 2;
}

// sign·∂ℓ_t/∂h_t
void ConstantCorrelation::variance_slopes(double sign, Panel& out) const {
  for (Index i = 0; i < z_.columns(); ++i) {
    const Pack *z = z_[i], *u = this->u()[i], *inverse = inverse_h_[i];
    Pack* slope = out[i];
    for (Index s = 0; s < z_.steps(); ++s) slope[s] = sign / 2 * (z[s] * u[s] - 1) * inverse[s];
  }
}

Vector ConstantCorrelation::gradient() {
  variance_slopes(-1, shaped_like(z_, adjoint_));
  variance_.accumulate(adjoint_);
  Vector result = variance_.gradient(adjoint_);
  if (!pairs_.empty()) u_squares_ = gram(u_);
  const auto dates = static_cast<double>(variance_.fold().dates());
  for (const auto& [i, j] : pairs_) result.push_back(dates * precision_(i, j) - u_squares_(i, j));
  return result;
}

Indices ConstantCorrelation::variance_part(const Indices& parameters) const {
  return {parameters.begin(),
          std::lower_bound(parameters.begin(), parameters.end(), variance_.size())};
}

Panel ConstantCorrelation::scores(const Indices& parameters, Index spare) const {
  const Indices own = variance_part(parameters);
  Panel slopes(z_.columns(), z_.steps()), result(std::ssize(parameters) + spare, z_.steps());
  variance_slopes(1, slopes);
  for (Tangents g(variance_, own); g.advance();) g.add_products(slopes, result);
  const Pack* mask = variance_.fold().mask();
  for (Index p = std::ssize(own); p < std::ssize(parameters); ++p) {
    const auto [i, j] = pairs_[parameters[p] - variance_.size()];
    for (Index s = 0; s < z_.steps(); ++s) {
      result[p][s] = u_[i][s] * u_[j][s] - precision_(i, j) * mask[s];
    }
  }
  return result;
}

// The objective's second derivative in h_t is diag(diagonal_) + (scale_·scale_') ∘ the matrix
// returned. Its expectation uses E[z·u'] = I and E[z·z'] = R.
Matrix ConstantCorrelation::variance_weights(Curvature kind) {
  const Index n = z_.columns();
  const bool exact = kind == Curvature::hessian, correlated = !pairs_.empty();
  shaped_like(z_, diagonal_);
  if (correlated) shaped_like(z_, scale_);
  for (Index i = 0; i < n; ++i) {
    const Pack *z = z_[i], *u = this->u()[i], *inverse = inverse_h_[i];
    Pack* diagonal = diagonal_[i];
    // Uncorrelated, the second summand is diagonal too, and joins the first.
    const double slope = correlated ? 0.75 : 1;
    for (Index s = 0; s < z_.steps(); ++s) {
      const Pack zu = exact ? z[s] * u[s] : broadcast(1);
      diagonal[s] = (slope * zu - 0.5) * inverse[s] * inverse[s];
      if (correlated) scale_[i][s] = exact ? z[s] * inverse[s] : inverse[s];
    }
  }
  if (!correlated) return {};
  Matrix coupling = precision_, R = precision_;
  cholesky(R);
  R = cholesky_inverse(R);
  for (Index i = 0; i < n; ++i) {
    for (Index j = 0; j < n; ++j) coupling(i, j) *= (exact ? 1 : R(i, j)) / 4;
  }
  return coupling;
}

Matrix ConstantCorrelation::curvature(const Indices& moving, Curvature kind) {
  const Index n = z_.columns();
  const bool exact = kind == Curvature::hessian, correlated = !pairs_.empty();
  const Indices own = variance_part(moving);
  const Matrix coupling = variance_weights(kind);
  const Weights weights{&diagonal_, &scale_, correlated ? &coupling : nullptr};
  const Index leads = exact ? n * variance_.feedback().order() : 0;
  if (next_adjoint_.columns() < leads) next_adjoint_ = Panel(leads, z_.steps());
  for (Index c = 0; c < leads; ++c) {
    variance_.fold().lead(c < n ? adjoint_[c] : next_adjoint_[c - n], next_adjoint_[c]);
  }
  Panel ones(1, correlated && !exact ? z_.steps() : 0);
  std::fill_n(ones[0], ones.steps(), broadcast(1));

  Tangents g(variance_, own);
  Matrix result(std::ssize(moving), std::ssize(moving));
  Matrix bends(exact ? g.curves() : 0, next_adjoint_.columns()),
      moments(correlated ? g.curves() : 0, exact ? n : 1);
  while (g.advance()) {
    g.add_quadratic_form(weights, result);
    if (exact) g.add_moments(nullptr, next_adjoint_, bends);
    if (correlated) g.add_moments(&scale_, exact ? u_ : ones, moments);
  }

  // B_ij multiplies h_j, which itself moves with θ: the only second derivatives that h has.
  Indices owners, series;
  std::vector<Pairs> multipliers(n);  // of each h_j: a parameter and its column of `bends`
  for (Index q = 0; exact && q < std::ssize(own); ++q) {
    const Term& term = variance_.terms()[own[q]];
    const auto [source, lag, j] = variance_.regressor(term);
    if (source == Source::variance) multipliers[j].emplace_back(q, (lag - 1) * n + term.equation);
  }
  for (Index c = 0; c < g.curves(); ++c) {
    const Index p = owners.emplace_back(g.parameter_of(c)), j = series.emplace_back(g.series_of(c));
    for (const auto& [q, column] : multipliers[j]) {
      result(std::max(p, q), std::min(p, q)) += (p == q ? 2 : 1) * bends(c, column);
    }
  }
  add_correlation_rows(moving, moments, owners, series, kind, result);
  result.mirror_lower();
  return result;
}

// `moments` holds Σ_t (∂ln h_i/∂θ_p)·z_i·u_b for each curve (p, i) and series b. In expectation
// only b = i is left, in one column.
void ConstantCorrelation::add_correlation_rows(const Indices& moving, const Matrix& moments,
                                               const Indices& owners, const Indices& series,
                                               Curvature kind, Matrix& out) const {
  const bool exact = kind == Curvature::hessian;
  const auto dates = static_cast<double>(variance_.fold().dates());
  const Matrix& G = precision_;
  const auto moment = [&](Index c, Index b) {
    return exact ? moments(c, b) : (b == series[c]) * moments(c, 0);
  };
  const auto K = [&](Index i, Index j) {
    return (exact ? u_squares_(i, j) : dates * G(i, j)) - dates / 2 * G(i, j);
  };
  const Index first = std::ssize(variance_part(moving));
  for (Index p = first; p < std::ssize(moving); ++p) {
    const auto [a, b] = pairs_[moving[p] - variance_.size()];
    for (Index c = 0; c < std::ssize(owners); ++c) {
      out(p, owners[c]) += (G(series[c], a) * moment(c, b) + G(series[c], b) * moment(c, a)) / 2;
    }
    for (Index q = first; q <= p; ++q) {
      const auto [c, d] = pairs_[moving[q] - variance_.size()];
      out(p, q) = G(a, c) * K(b, d) + G(a, d) * K(b, c) + K(a, c) * G(b, d) + K(a, d) * G(b, c);
    }
  }
}

}  // namespace ccgarch
