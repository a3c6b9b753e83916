#pragma once

#include "numeric/newton.hpp"

namespace ccgarch {

// For an objective whose information costs as much as many gradients. The information is computed
// only now and then, and BFGS updates stand in for it in between. One serves one search.
class QuasiNewton : public Objective {
 public:
  // The first information serves for `lifetime` steps, and each later one for twice as many.
  QuasiNewton(Objective& objective, Index lifetime, double tolerance)
      : objective_(objective), lifetime_(lifetime), tolerance_(tolerance) {}

  double value(const Vector& point) override { return objective_.value(point_ = point); }
  Vector gradient() override;
  Matrix curvature(const Indices& moving, Curvature) override { return model_.submatrix(moving); }
  double negligible_gain() const override { return tolerance_; }

 private:
  void update(const Vector& gradient);

  Objective& objective_;
  Index lifetime_;
  double tolerance_;
  Vector point_, last_point_, last_gradient_;
  Matrix model_;
  Index steps_ = 0, renewal_ = 0;
};

}  // namespace ccgarch
