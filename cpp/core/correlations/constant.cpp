#include "correlations/constant.hpp"

#include <algorithm>
#include <numbers>

#include "correlations/partial.hpp"
#include "numeric/dense.hpp"
#include "numeric/interrupt.hpp"
#include "simd/dots.hpp"
#include "variance/linked_tangents.hpp"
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
  double total = per_date * static_cast<double>(variance_.date_layout().dates()) + log_h;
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
  const auto dates = static_cast<double>(variance_.date_layout().dates());
  for (const auto& [i, j] : pairs_) result.push_back(dates * precision_(i, j) - u_squares_(i, j));
  return result;
}

Indices ConstantCorrelation::variance_part(const Indices& parameters) const {
  return {parameters.begin(),
          std::lower_bound(parameters.begin(), parameters.end(), variance_.size())};
}

Panel ConstantCorrelation::scores(const Indices& parameters, Index spare) const {
  const Indices own = variance_part(parameters);
  Panel slopes(z_.columns(), z_.steps(), Unset{}),
      result(std::ssize(parameters) + spare, z_.steps());
  variance_slopes(1, slopes);
  if (is_linked()) {
    const DateLayout& date_layout = variance_.date_layout();
    const Matrix weights = date_layout.unpack(slopes);
    Matrix rows(date_layout.dates(), result.columns());
    LinkedTangents(variance_, own).for_each([&](auto& g) { g.write_products(weights, rows); });
    result = date_layout.pack(rows);
  } else {
    for (Tangents g(variance_, own); g.advance();) g.add_products(slopes, result);
  }
  const Pack* mask = variance_.date_layout().mask();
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

// B_ij multiplies h_j, which itself moves with θ: the only second derivatives that h has. For each
// h_j this lists its parameters, and their columns of the later adjoints.
std::vector<Pairs> ConstantCorrelation::multipliers(const Indices& own) {
  const Index n = z_.columns(), leads = n * variance_.feedback().order();
  if (next_adjoint_.columns() != leads) next_adjoint_ = Panel(leads, z_.steps());
  for (Index c = 0; c < leads; ++c) {
    variance_.date_layout().lead(c < n ? adjoint_[c] : next_adjoint_[c - n], next_adjoint_[c]);
  }
  std::vector<Pairs> of_series(n);
  for (Index q = 0; q < std::ssize(own); ++q) {
    const Term& term = variance_.terms()[own[q]];
    const auto [source, lag, j] = variance_.regressor(term);
    if (source == Source::variance) of_series[j].emplace_back(q, (lag - 1) * n + term.equation);
  }
  return of_series;
}

ConstantCorrelation::CurveSums ConstantCorrelation::own_sums(const Indices& own, Curvature kind,
                                                             Matrix& out) {
  const bool exact = kind == Curvature::hessian, correlated = !pairs_.empty();
  const Matrix coupling = variance_weights(kind);
  const Weights weights{&diagonal_, &scale_, correlated ? &coupling : nullptr};
  const Index n = z_.columns(), k = std::ssize(own);
  const std::vector<Pairs> of_series = exact ? multipliers(own) : std::vector<Pairs>(n);
  Panel ones(1, correlated && !exact ? z_.steps() : 0);
  std::fill_n(ones[0], ones.steps(), broadcast(1));

  CurveSums sums{
      Matrix(exact ? k : 0, k), Matrix(correlated ? k : 0, exact ? n : 1), all_indices(k), {}};
  Matrix bends(exact ? k : 0, next_adjoint_.columns());
  Tangents g(variance_, own);
  while (g.advance()) {
    g.add_quadratic_form(weights, out);
    if (exact) g.add_moments(nullptr, next_adjoint_, bends);
    if (correlated) g.add_moments(&scale_, exact ? u_ : ones, sums.moments);
  }
  for (Index p = 0; p < k; ++p) {
    sums.series.push_back(g.series_of(p));
    for (const auto& [q, column] : of_series[g.series_of(p)]) sums.bends(p, q) = bends(p, column);
  }
  return sums;
}

ConstantCorrelation::CurveSums ConstantCorrelation::linked_sums(const Indices& own, Curvature kind,
                                                                Matrix& out) {
  const bool exact = kind == Curvature::hessian, correlated = !pairs_.empty();
  const DateLayout& date_layout = variance_.date_layout();
  const Matrix coupling = variance_weights(kind);
  const Matrix diagonal = date_layout.unpack(diagonal_),
               scale = correlated ? date_layout.unpack(scale_) : Matrix();
  const Index n = z_.columns(), k = std::ssize(own), each = exact ? n : 1;
  const std::vector<Pairs> of_series = exact ? multipliers(own) : std::vector<Pairs>(n);
  const Matrix later = exact ? by_column(date_layout, next_adjoint_) : Matrix();
  const Matrix u = exact && correlated ? by_column(date_layout, u_) : Matrix();
  const Vector ones(date_layout.dates(), 1);
  Factors of_bends(n), of_moments(n);
  for (Index i = 0; i < n; ++i) {
    for (const auto& [q, column] : of_series[i]) of_bends[i].emplace_back(later[column], q);
    for (Index b = 0; correlated && b < each; ++b) {
      of_moments[i].emplace_back(exact ? u[b] : ones.data(), i * each + b);
    }
  }

  CurveSums sums{Matrix(exact ? k : 0, k), Matrix(correlated ? k * n : 0, each), {}, {}};
  LinkedTangents(variance_, own).for_each([&](LinkedTangents::Batch& g) {
    if (exact) g.add_moments(of_bends, k, nullptr, sums.bends[0], k);
    if (correlated) g.add_moments(of_moments, n * each, &scale, sums.moments[0], n * each);
    g.add_quadratic_form(diagonal, scale, coupling, out);
  });
  for (Index c = 0; c < sums.moments.rows(); ++c) {
    sums.owners.push_back(c / n);
    sums.series.push_back(c % n);
  }
  return sums;
}

Matrix ConstantCorrelation::curvature(const Indices& moving, Curvature kind) {
  const Indices own = variance_part(moving);
  Matrix result(std::ssize(moving), std::ssize(moving));
  const CurveSums sums = is_linked() ? linked_sums(own, kind, result) : own_sums(own, kind, result);
  for (Index p = 0; p < sums.bends.rows(); ++p) {
    for (Index q = 0; q <= p; ++q) result(p, q) += sums.bends(p, q) + sums.bends(q, p);
  }
  add_correlation_rows(moving, sums.moments, sums.owners, sums.series, kind, result);
  result.mirror_lower();
  return result;
}

// `moments` holds Σ_t (∂ln h_i/∂θ_p)·z_i·u_b for each curve (p, i) and series b. In expectation
// only b = i is left, in one column.
void ConstantCorrelation::add_correlation_rows(const Indices& moving, const Matrix& moments,
                                               const Indices& owners, const Indices& series,
                                               Curvature kind, Matrix& out) const {
  const bool exact = kind == Curvature::hessian;
  const auto dates = static_cast<double>(variance_.date_layout().dates());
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
