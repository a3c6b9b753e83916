#include "variance/equation.hpp"

#include <algorithm>

#include "simd/dots.hpp"
#include "simd/log_sum.hpp"

namespace ccgarch {
namespace {

// The entries of x_t up to the last that a term uses, and at least a GARCH(1,1)'s.
Index regressors_needed(const Terms& terms, Index n) {
  Index last = 2 * n;
  for (const Term& term : terms) last = std::max(last, term.regressor);
  return last + 1;
}

}  // namespace

VarianceEquation::VarianceEquation(const Matrix& eps, Terms terms)
    : date_layout_(eps.rows()),
      terms_(std::move(terms)),
      eps_(date_layout_.pack(eps)),
      regressors_(regressors_needed(terms_, series()), date_layout_.steps()),
      h_(series(), date_layout_.steps(), Unset{}),
      presample_(series()) {
  std::fill_n(regressors_[0], date_layout_.steps(), broadcast(1));
  Packs squares(date_layout_.steps()), part(date_layout_.steps());
  for (Index i = 0; i < series(); ++i) {
    for (Index s = 0; s < date_layout_.steps(); ++s) squares[s] = eps_[i][s] * eps_[i][s];
    presample_[i] = date_layout_.total(squares.data()) / static_cast<double>(date_layout_.dates());
    set_lags(Source::square, i, squares.data(), presample_[i]);
    if (regressors_.columns() == 1 + 2 * series()) continue;
    for (const auto& [source, sign] : {std::pair{Source::fall, -1.0}, {Source::rise, 1.0}}) {
      for (Index s = 0; s < date_layout_.steps(); ++s)
        part[s] = where(sign * eps_[i][s], squares[s], 0);
      set_lags(source, i, part.data(), presample_[i] / 2);
    }
  }
}

void VarianceEquation::set_lags(Source source, Index i, const Pack* values, double presample) {
  for (Index place = regressor_at(source, 1, i, series()); place < regressors_.columns();
       place += sources * series()) {
    date_layout_.lag(values, presample, regressors_[place]);
    values = regressors_[place];
  }
}

void VarianceEquation::set_feedback(const double* theta) {
  Index order = 1;
  for (const Term& term : terms_) {
    if (regressor(term).source == Source::variance) order = std::max(order, regressor(term).lag);
  }
  B_ = Matrix(series(), order * series());
  for (Index p = 0; p < size(); ++p) {
    const auto [source, lag, j] = regressor(terms_[p]);
    if (source == Source::variance) B_(terms_[p].equation, (lag - 1) * series() + j) += theta[p];
  }
  feedback_ = Feedback(B_, date_layout_.length(), Direction::forward);
  backward_.reset();
}

void VarianceEquation::finish_variances() {
  const Pack* mask = date_layout_.mask();
  for (Index i = 0; i < series(); ++i) {
    Pack* h = h_[i];
    for (Index s = 0; s < date_layout_.steps(); ++s) h[s] = where(mask[s], h[s], 1);
    set_lags(Source::variance, i, h, presample_[i]);
  }
}

void VarianceEquation::filter(const double* theta) {
  const Index steps = date_layout_.steps();
  set_feedback(theta);
  for (Index i = 0; i < series(); ++i) std::fill_n(h_[i], steps, Pack{});
  for (Index p = 0; p < size(); ++p) {
    const double coefficient = theta[p];
    if (coefficient == 0 || regressor(terms_[p]).source == Source::variance) continue;
    Pack* h = h_[terms_[p].equation];
    const Pack* x = regressors_[terms_[p].regressor];
    for (Index s = 0; s < steps; ++s) h[s] += coefficient * x[s];
  }
  feedback_.propagate(h_, presample_);
  finish_variances();
}

void VarianceEquation::assume(const double* theta, const Matrix& h) {
  set_feedback(theta);
  h_ = date_layout_.pack(h);
  finish_variances();
}

void VarianceEquation::accumulate(Panel& w) const {
  if (!backward_) backward_.emplace(B_, date_layout_.length(), Direction::backward);
  backward_->propagate(w, Vector(series()));
}

Vector VarianceEquation::gradient(const Panel& total) const {
  Vector result;
  result.reserve(terms_.size());
  for (const Term& term : terms_) {
    result.push_back(
        sum(dot(total[term.equation], regressors_[term.regressor], date_layout_.steps())));
  }
  return result;
}

Vector VarianceEquation::response(Panel& w) const {
  for (Index i = 0; i < series(); ++i) {
    for (Index s = 0; s < date_layout_.steps(); ++s) w[i][s] /= h_[i][s];
  }
  accumulate(w);
  return gradient(w);
}

double VarianceEquation::standardize(Panel& z, Panel& inverse_h) const {
  const Pack* mask = date_layout_.mask();
  LogSum log_h;
  for (Index i = 0; i < series(); ++i) {
    const Pack *h = h_[i], *eps = eps_[i];
    Pack *inverse = inverse_h[i], *out = z[i];
    for (Index s = 0; s < date_layout_.steps(); ++s) {
      log_h.add(h[s]);
      const Pack root = mask[s] * inverse_root(h[s]);
      inverse[s] = root * root;
      out[s] = eps[s] * root;
    }
  }
  return log_h.total();
}

Box VarianceEquation::bounds() const {
  Box box{{}, Vector(size(), HUGE_VAL)};
  for (const Term& term : terms_) box.lower.push_back(term.regressor == 0 ? least_intercept : 0);
  return box;
}

Matrix filter_variances(const Matrix& eps, const Terms& terms, const Vector& theta) {
  VarianceEquation variance(eps, terms);
  variance.filter(theta.data());
  return variance.date_layout().unpack(variance.h());
}

}  // namespace ccgarch
