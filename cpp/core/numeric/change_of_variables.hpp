#pragma once

#include "numeric/newton.hpp"

namespace ccgarch {

// An objective in other coordinates, in which its domain is a box. The curvature leaves out the
// map's own second derivatives, which the optimiser's secants then supply.
class ChangeOfVariables : public Objective {
 public:
  explicit ChangeOfVariables(Objective& objective) : objective_(objective) {}

  // The objective's point at x. Unless it is null, `jacobian` gets ∂point'/∂x.
  virtual Vector map(const Vector& x, Matrix* jacobian) const = 0;

  double value(const Vector& x) final { return objective_.value(map(x, &jacobian_)); }
  double value_alone(const Vector& x) final { return objective_.value_alone(map(x, nullptr)); }
  Vector gradient() final;
  Matrix curvature(const Indices& moving, Curvature kind) final;
  bool has_hessian() const final { return false; }
  double negligible_gain() const final { return objective_.negligible_gain(); }

 private:
  Objective& objective_;
  Matrix jacobian_;
};

}  // namespace ccgarch
