#include "numeric/change_of_variables.hpp"

#include "numeric/dense.hpp"
#include "numeric/interrupt.hpp"

namespace ccgarch {
namespace {

// The chosen rows of sparse·x.
Matrix times(const Matrix& sparse, const Indices& rows, const Matrix& x) {
  Matrix result(std::ssize(rows), x.columns());
  for (Index i = 0; i < result.rows(); ++i) {
    poll_interrupt();
    for (Index k = 0; k < x.rows(); ++k) {
      const double weight = sparse(rows[i], k);
      for (Index j = 0; weight != 0 && j < x.columns(); ++j) result(i, j) += weight * x(k, j);
    }
  }
  return result;
}

}  // namespace

Vector ChangeOfVariables::gradient() {
  const Vector inner = objective_.gradient();
  Vector result(inner.size());
  for (Index j = 0; j < jacobian_.rows(); ++j) {
    result[j] = dot(jacobian_[j], inner.data(), jacobian_.rows());
  }
  return result;
}

Matrix ChangeOfVariables::curvature(const Indices& moving, Curvature kind) {
  const Matrix inner = objective_.curvature(all_indices(jacobian_.rows()), kind);
  return times(jacobian_, moving, transpose(times(jacobian_, moving, inner)));
}

}  // namespace ccgarch
