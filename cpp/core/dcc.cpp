#include "dcc.hpp"

#include "correlation/dynamic.hpp"
#include "correlation/engle.hpp"
#include "numeric/simplex.hpp"

namespace ccgarch {
namespace {

// The recursion at one point.
struct Prepared {
  Prepared(const Innovations& data, const Vector& phi) : sample(data), dynamics(sample) {
    dynamics.prepare(phi);
  }

  Sample sample;
  EngleDynamics dynamics;
};

}  // namespace

Matrix dcc_path(const Innovations& data, const Vector& phi, bool normalized) {
  return path(Prepared(data, phi).dynamics, normalized);
}

Vector dcc_objective(const Innovations& data, const Matrix& points) {
  const Sample sample(data);
  EngleDynamics dynamics(sample);
  DynamicCorrelation likelihood(dynamics);
  Vector values;
  for (Index row = 0; row < points.rows(); ++row) {
    values.push_back(likelihood.value_alone(points.row(row)));
  }
  return values;
}

Minimum fit_dcc(const Innovations& data, const Matrix& starts) {
  const Sample sample(data);
  EngleDynamics dynamics(sample);
  DynamicCorrelation likelihood(dynamics);
  return minimize_on_simplex(likelihood, starts);
}

SecondStage dcc_second_stage(const Innovations& data, const Vector& phi) {
  return second_stage(Prepared(data, phi).dynamics);
}

DatedDerivatives dcc_dated_derivatives(const Innovations& data, const Vector& phi) {
  return dated_derivatives(Prepared(data, phi).dynamics);
}

}  // namespace ccgarch
