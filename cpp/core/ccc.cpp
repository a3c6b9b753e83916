#include "ccc.hpp"

#include "correlations/constant.hpp"
#include "numeric/interrupt.hpp"
#include "numeric/sandwich.hpp"

namespace ccgarch {
namespace {

// The likelihood at one point.
struct Evaluated {
  Evaluated(const Matrix& eps, const Terms& terms, const Vector& point)
      : variance(eps, terms), likelihood(variance, point.size() > terms.size()) {
    likelihood.value(point);
  }

  VarianceEquation variance;
  ConstantCorrelation likelihood;
};

}  // namespace

Vector ccc_objective(const Matrix& eps, const Terms& terms, const Matrix& points) {
  VarianceEquation variance(eps, terms);
  ConstantCorrelation likelihood(variance, points.columns() > variance.size());
  Vector values;
  for (Index row = 0; row < points.rows(); ++row) {
    poll_interrupt();
    values.push_back(likelihood.value(points.row(row)));
  }
  return values;
}

Vector ccc_gradient(const Matrix& eps, const Terms& terms, const Vector& point) {
  return Evaluated(eps, terms, point).likelihood.gradient();
}

Matrix ccc_scores(const Matrix& eps, const Terms& terms, const Vector& point,
                  const Indices& parameters) {
  const Evaluated at(eps, terms, point);
  return at.variance.date_layout().unpack(at.likelihood.scores(parameters));
}

Matrix ccc_curvature(const Matrix& eps, const Terms& terms, const Vector& point,
                     const Indices& parameters, Curvature kind) {
  Evaluated at(eps, terms, point);
  at.likelihood.gradient();
  return at.likelihood.curvature(parameters, kind);
}

Minimum fit_ccc(const Matrix& eps, const Terms& terms, const Matrix& starts) {
  VarianceEquation variance(eps, terms);
  ConstantCorrelation likelihood(variance, starts.columns() > variance.size());
  return minimize(likelihood, starts, likelihood.bounds());
}

Covariances ccc_covariances(const Matrix& eps, const Terms& terms, const Vector& point) {
  Evaluated at(eps, terms, point);
  const Indices all = all_indices(std::ssize(point));
  return covariances(at.likelihood.scores(all),
                     at.likelihood.curvature(all, Curvature::information));
}

}  // namespace ccgarch
