// The likelihood as a function of a point, from the filter's derivatives by the chain rule.
#pragma once

#include "bekk/tangents.hpp"

namespace ccgarch::bekk {

// How fast a parameter moves one of the filter's coordinates.
struct Rate {
  Index parameter, coordinate;
  double value;
};
using Jacobian = std::vector<Rate>;  // in the order of the parameters

class Likelihood : public Objective {
 public:
  explicit Likelihood(const BekkData& data);

  double value(const Vector& point) override;
  Vector gradient() override;
  // The information, estimated on a sketch of the sample. Call gradient() first.
  Matrix curvature(const Indices& moving, Curvature kind) override;
  bool has_hessian() const override { return false; }

  Box bounds() const;
  // As bekk_derivatives gives them.
  std::pair<Matrix, Matrix> derivatives() const;

 private:
  enum class Intercept { root, product };

  Jacobian jacobian(Intercept intercept) const;
  Matrix information(TangentSums tangents, const Filter& filter, const Jacobian& chain) const;

  const BekkData& data_;
  Filter filter_, sketch_;
  Matrix C_;
  Vector slopes_;  // in the filter's coordinates
};

}  // namespace ccgarch::bekk
