#include "numeric/simplex.hpp"

#include "numeric/dense.hpp"

namespace ccgarch {
namespace {

// φ_k = b_k·(1 - φ_1 - … - φ_{k-1}) takes a box onto the simplex, faces to faces.
Vector parameters_at(Vector shares) {
  double room = 1;
  for (double& entry : shares) room -= entry *= room;
  return shares;
}

class InShares final : public Objective {
 public:
  explicit InShares(Objective& objective) : objective_(objective) {}

  double value(const Vector& shares) override {
    const Index m = std::ssize(shares);
    const Vector phi = parameters_at(shares);
    jacobian_ = Matrix(m, m);
    double room = 1;
    for (Index j = 0; j < m; room -= phi[j++]) {
      jacobian_(j, j) = room;
      for (Index k = j + 1; k < m; ++k) jacobian_(j, k) = -phi[k] / (1 - shares[j]);
    }
    return objective_.value(phi);
  }

  double value_alone(const Vector& shares) override {
    return objective_.value_alone(parameters_at(shares));
  }

  Vector gradient() override {
    const Vector inner = objective_.gradient();
    Vector result(inner.size());
    for (Index j = 0; j < jacobian_.rows(); ++j) {
      result[j] = dot(jacobian_[j], inner.data(), jacobian_.rows());
    }
    return result;
  }

  Matrix curvature(const Indices& moving, Curvature kind) override {
    const Matrix inner = objective_.curvature(all_indices(jacobian_.rows()), kind);
    return times_transpose(times_transpose(jacobian_, inner), jacobian_).submatrix(moving);
  }

  bool has_hessian() const override { return false; }
  double negligible_gain() const override { return objective_.negligible_gain(); }

 private:
  Objective& objective_;
  Matrix jacobian_;  // ∂φ'/∂b
};

}  // namespace

Minimum minimize_on_simplex(Objective& objective, Matrix starts) {
  const Index m = starts.columns();
  for (Index row = 0; row < starts.rows(); ++row) {
    double room = 1;
    for (Index k = 0; k < m; ++k) {
      const double phi = starts(row, k);
      starts(row, k) = room > 0 ? phi / room : 0;
      room -= phi;
    }
  }
  InShares in_shares(objective);
  Minimum found = minimize(in_shares, starts, {Vector(m, 0), Vector(m, 1 - least_room)});
  found.point = parameters_at(found.point);
  return found;
}

}  // namespace ccgarch
