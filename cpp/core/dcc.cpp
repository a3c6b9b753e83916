#include "dcc.hpp"

#include "correlations/corrected.hpp"
#include "correlations/dynamic.hpp"
#include "correlations/engle.hpp"
#include "numeric/simplex.hpp"
#include "tails.hpp"

namespace ccgarch {

std::unique_ptr<Dynamics> make_dynamics(const Sample& sample, Index group, const Vector& phi) {
  if (sample.data.model.motion() == Motion::corrected) {
    return std::make_unique<CorrectedDynamics>(Group(sample, group), phi);
  }
  return std::make_unique<EngleDynamics>(Group(sample, group), phi);
}

Matrix cdcc_target(const Innovations& data, const Vector& phi) {
  const Sample sample(data);
  const Group all(sample, 0);
  const Vector lower = CorrectedNews(all, phi).target[0];
  Matrix target(all.size(), all.size());
  for (Index i = 0; i < all.size(); ++i) std::copy_n(&lower[triangle(i)], i + 1, target[i]);
  target.mirror_lower();
  return target;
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
  Vector weights{1, 1, data.model.fall_weight};
  weights.resize(data.model.dynamic_size());
  const Box tail = data.model.student ? Box{{1 / most_df}, {1 / least_df}} : Box{};
  return minimize_on_simplex(likelihood, starts, weights, tail);
}

SecondStage dcc_second_stage(const Innovations& data, const Vector& phi) {
  return second_stage(Sample(data), phi, Summand::information);
}

std::pair<Vector, Matrix> dcc_dated_likelihood(const Innovations& data, const Vector& phi) {
  SecondStage sums = second_stage(Sample(data), phi, Summand::likelihood);
  return {{sums.scores[0], sums.scores[sums.scores.rows()]}, std::move(sums.log_h_weights[0])};
}

DatedDerivatives dcc_dated_derivatives(const Innovations& data, const Vector& phi) {
  return dated_derivatives(*make_dynamics(Sample(data), 0, phi));
}

}  // namespace ccgarch
