// The optimiser behind every estimator: damped Newton steps inside a box, from several starts.
#pragma once

#include <cmath>

#include "numeric/box_qp.hpp"
#include "numeric/matrix.hpp"

namespace ccgarch {

enum class Curvature { information, hessian };

// A negative log-likelihood. The derivatives are those at the point last passed to value().
class Objective {
 public:
  virtual ~Objective() = default;
  // Not finite outside the model's domain.
  virtual double value(const Vector& point) = 0;
  // For a point whose derivatives nobody will ask for.
  virtual double value_alone(const Vector& point) { return value(point); }
  virtual Vector gradient() = 0;
  // The rows and columns `moving`, in ascending order.
  virtual Matrix curvature(const Indices& moving, Curvature kind) = 0;
  // Without a Hessian, the optimiser corrects the information by secant updates.
  virtual bool has_hessian() const { return true; }
  // The search ends when it can gain no more than this: within 5e-5 standard errors.
  virtual double negligible_gain() const { return 1e-9; }
};

struct Minimum {
  Vector point;
  double value = HUGE_VAL;
  bool converged = false;
  Index evaluations = 0, gradients = 0;
};

// The lowest minimum reached from the rows of `starts`. A tie goes to the earlier start.
Minimum minimize(Objective& objective, const Matrix& starts, const Box& box);

}  // namespace ccgarch
