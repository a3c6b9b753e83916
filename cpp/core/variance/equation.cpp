#include "variance/equation.hpp"

#include <algorithm>

#include "simd/dots.hpp"

namespace ccgarch {

VarianceEquation::VarianceEquation(const Matrix& eps, Terms terms)
    : fold_(eps.rows()),
      terms_(std::move(terms)),
      eps_(fold_.pack(eps)),
      regressors_(1 + 2 * series(), fold_.steps()),
      h_(series(), fold_.steps()),
      presample_(series()) {
  std::fill_n(regressors_[0], fold_.steps(), broadcast(1));
  Packs squares(fold_.steps());
  for (Index i = 0; i < series(); ++i) {
    for (Index s = 0; s < fold_.steps(); ++s) squares[s] = eps_[i][s] * eps_[i][s];
    presample_[i] = fold_.total(squares.data()) / static_cast<double>(fold_.dates());
    fold_.lag(squares.data(), presample_[i], regressors_[1 + i]);
  }
}

void VarianceEquation::set_feedback(const double* theta) {
  Matrix B(series(), series());
  for (Index p = 0; p < size(); ++p) {
    const Index source = lagged_variance(terms_[p]);
    if (source >= 0) B(terms_[p].equation, source) += theta[p];
  }
  feedback_ = Feedback(std::move(B), fold_.length());
}

void VarianceEquation::finish_variances() {
  const Pack* mask = fold_.mask();
  for (Index i = 0; i < series(); ++i) {
    Pack* h = h_[i];
    for (Index s = 0; s < fold_.steps(); ++s) h[s] = where(mask[s], h[s], 1);
    fold_.lag(h, presample_[i], regressors_[1 + series() + i]);
  }
}

void VarianceEquation::filter(const double* theta) {
  const Index steps = fold_.steps();
  set_feedback(theta);
  for (Index i = 0; i < series(); ++i) std::fill_n(h_[i], steps, Pack{});
  for (Index p = 0; p < size(); ++p) {
    const double coefficient = theta[p];
    if (coefficient == 0 || lagged_variance(terms_[p]) >= 0) continue;
    Pack* h = h_[terms_[p].equation];
    const Pack* x = regressors_[terms_[p].regressor];
    for (Index s = 0; s < steps; ++s) h[s] += coefficient * x[s];
  }
  feedback_.propagate(h_, presample_, Direction::forward);
  finish_variances();
}

void VarianceEquation::assume(const double* theta, const Matrix& h) {
  set_feedback(theta);
  h_ = fold_.pack(h);
  finish_variances();
}

void VarianceEquation::accumulate(Panel& w) const {
  feedback_.propagate(w, Vector(series()), Direction::backward);
}

Vector VarianceEquation::gradient(const Panel& total) const {
  Vector result;
  result.reserve(terms_.size());
  for (const Term& term : terms_) {
    result.push_back(sum(dot(total[term.equation], regressors_[term.regressor], fold_.steps())));
  }
  return result;
}

Box VarianceEquation::bounds() const {
  Box box{{}, Vector(size(), HUGE_VAL)};
  for (const Term& term : terms_) box.lower.push_back(term.regressor == 0 ? least_intercept : 0);
  return box;
}

Matrix filter_variances(const Matrix& eps, const Terms& terms, const Vector& theta) {
  VarianceEquation variance(eps, terms);
  variance.filter(theta.data());
  return variance.fold().unpack(variance.h());
}

}  // namespace ccgarch
