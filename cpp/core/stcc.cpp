#include "stcc.hpp"

#include <algorithm>

#include "correlations/partial.hpp"
#include "correlations/transition.hpp"
#include "numeric/change_of_variables.hpp"
#include "numeric/interrupt.hpp"

namespace ccgarch {
namespace {

// θ, each state's partial correlations, and (ln γ, c).
class InSearchCoordinates final : public ChangeOfVariables {
 public:
  explicit InSearchCoordinates(SmoothTransition& likelihood)
      : ChangeOfVariables(likelihood), layout_(likelihood.layout()) {}

  Vector map(const Vector& x, Matrix* jacobian) const override {
    Vector point = x;
    if (jacobian) *jacobian = Matrix::identity(std::ssize(x));
    for (Index s = 0; s < layout_.states; ++s) {
      from_partial_correlations(layout_.series, layout_.state(s), point, jacobian);
    }
    for (Index p = layout_.transitions(); p < layout_.tail(); p += 2) {
      point[p] = std::exp(x[p]);
      if (jacobian) (*jacobian)(p, p) = point[p];
    }
    return point;
  }

  void unmap(double* point) const {
    for (Index s = 0; s < layout_.states; ++s) {
      to_partial_correlations(layout_.series, point + layout_.state(s));
    }
    for (Index p = layout_.transitions(); p < layout_.tail(); p += 2) point[p] = std::log(point[p]);
  }

 private:
  TransitionLayout layout_;
};

}  // namespace

Vector stcc_objective(const TransitionData& data, const Terms& terms, const Matrix& points) {
  VarianceEquation variance(data.eps, terms);
  SmoothTransition likelihood(variance, data.variables, data.student);
  Vector values;
  for (Index row = 0; row < points.rows(); ++row) {
    poll_interrupt();
    values.push_back(likelihood.value_alone(points.row(row)));
  }
  return values;
}

std::pair<Matrix, Matrix> stcc_derivatives(const TransitionData& data, const Terms& terms,
                                           const Vector& point) {
  VarianceEquation variance(data.eps, terms);
  SmoothTransition likelihood(variance, data.variables, data.student);
  likelihood.value(point);
  return {variance.date_layout().unpack(likelihood.scores()),
          likelihood.curvature(all_indices(std::ssize(point)), Curvature::information)};
}

Matrix stcc_variance_slopes(const TransitionData& data, const Terms& terms, const Vector& point) {
  VarianceEquation variance(data.eps, terms);
  SmoothTransition likelihood(variance, data.variables, data.student);
  likelihood.value(point);
  return variance.date_layout().unpack(likelihood.variance_slopes());
}

Minimum fit_stcc(const TransitionData& data, const Terms& terms, const Matrix& starts,
                 const Matrix& limits, bool hold_variances) {
  VarianceEquation variance(data.eps, terms);
  SmoothTransition likelihood(variance, data.variables, data.student);
  InSearchCoordinates search(likelihood);
  Box box = variance.bounds();
  if (hold_variances) box.lower = box.upper = Vector(starts[0], starts[0] + variance.size());
  box.lower.resize(likelihood.layout().transitions(), partial_margin - 1);
  box.upper.resize(likelihood.layout().transitions(), 1 - partial_margin);
  for (Index p = 0; p < limits.rows(); ++p) {
    const bool is_speed = p % 2 == 0 && p < 2 * data.variables.columns();
    box.lower.push_back(is_speed ? std::log(limits(p, 0)) : limits(p, 0));
    box.upper.push_back(is_speed ? std::log(limits(p, 1)) : limits(p, 1));
  }
  Matrix unmapped = starts;
  for (Index row = 0; row < starts.rows(); ++row) search.unmap(unmapped[row]);
  Minimum found = minimize(search, unmapped, box);
  found.point = search.map(found.point, nullptr);
  return found;
}

}  // namespace ccgarch
