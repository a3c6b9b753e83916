#include "numeric/quasi_newton.hpp"

#include <algorithm>

#include "numeric/dense.hpp"

namespace ccgarch {

Vector QuasiNewton::gradient() {
  Vector gradient = objective_.gradient();
  if (steps_++ == renewal_) {
    model_ = objective_.curvature(all_indices(std::ssize(point_)), Curvature::information);
    renewal_ = 2 * renewal_ + lifetime_;
  } else {
    update(gradient);
  }
  last_point_ = point_;
  return last_gradient_ = std::move(gradient);
}

// Powell's (1978) damping keeps the model positive definite where the objective is not convex.
void QuasiNewton::update(const Vector& gradient) {
  constexpr double least_share = 0.2;
  const Index n = model_.rows();
  Vector step(n), seen(n), expected(n);
  for (Index i = 0; i < n; ++i) {
    step[i] = point_[i] - last_point_[i];
    seen[i] = gradient[i] - last_gradient_[i];
  }
  for (Index i = 0; i < n; ++i) expected[i] = dot(model_[i], step.data(), n);
  const double modelled = dot(step.data(), expected.data(), n);
  if (!(modelled > 0)) return;
  const double share = dot(step.data(), seen.data(), n) / modelled;
  if (share < least_share) {
    const double trust = (1 - least_share) / (1 - share);
    for (Index i = 0; i < n; ++i) seen[i] = trust * seen[i] + (1 - trust) * expected[i];
  }
  const double actual = std::max(share, least_share) * modelled;
  for (Index i = 0; i < n; ++i) {
    const double added = seen[i] / actual, removed = expected[i] / modelled;
    for (Index j = 0; j < n; ++j) model_(i, j) += added * seen[j] - removed * expected[j];
  }
}

}  // namespace ccgarch
