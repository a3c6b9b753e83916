#include "dcc.hpp"

#include "correlation/dynamic.hpp"
#include "correlation/engle.hpp"
#include "numeric/simplex.hpp"

namespace ccgarch {

std::unique_ptr<Dynamics> make_dynamics(const Sample& sample, Index group, const Vector& phi) {
  return std::make_unique<EngleDynamics>(Group(sample, group), phi);
}

Matrix dcc_path(const Innovations& data, const Vector& phi, bool normalized) {
  return path(*make_dynamics(Sample(data), 0, phi), normalized);
}

Vector dcc_objective(const Innovations& data, const Matrix& points, Index thinning) {
  const Sample sample(data);
  DynamicCorrelation likelihood(sample, thinning);
  Vector values;
  for (Index row = 0; row < points.rows(); ++row) {
    values.push_back(likelihood.value_alone(points.row(row)));
  }
  return values;
}

Minimum fit_dcc(const Innovations& data, const Matrix& starts, Index thinning) {
  const Sample sample(data);
  DynamicCorrelation likelihood(sample, thinning);
  return minimize_on_simplex(likelihood, starts);
}

SecondStage dcc_second_stage(const Innovations& data, const Vector& phi) {
  return second_stage(Sample(data), phi);
}

DatedDerivatives dcc_dated_derivatives(const Innovations& data, const Vector& phi) {
  return dated_derivatives(*make_dynamics(Sample(data), 0, phi));
}

}  // namespace ccgarch
