#pragma once

#include <optional>

#include "numeric/matrix.hpp"

namespace ccgarch {

struct Box {
  Vector lower, upper;
};

// g'd + ½·d'Cd
double quadratic(const Vector& g, const Matrix& C, const Vector& d);

// Minimises that quadratic over a box around 0. A coordinate that ends on a bound equals it
// exactly. Empty unless C is positive definite.
std::optional<Vector> solve_box_qp(const Vector& g, const Matrix& C, const Box& box);

}  // namespace ccgarch
