#include "bindings.hpp"

namespace ccgarch {
namespace {

void check_stcc(const TransitionData& data, const Terms& terms, Index size) {
  check_terms(data.eps, terms);
  const Index n = data.eps.columns(), d = data.variables.columns();
  require(n > 1 && !terms.empty(), "two series and a term");
  require(data.variables.rows() == data.eps.rows() && d <= 2, "up to two variables for each date");
  require(size == std::ssize(terms) + (n * (n - 1) / 2 << d) + 2 * d + data.student,
          "one parameter for each term, each state's correlations, gamma, c and the tail");
}

}  // namespace

void bind_stcc(pybind11::module_& module) {
  module.attr("partial_margin") = partial_margin;

  define(module, "stcc_objective",
         [](const TransitionData& data, const Terms& terms, const Matrix& points) {
           check_stcc(data, terms, points.columns());
           return stcc_objective(data, terms, points);
         });

  define(module, "stcc_derivatives",
         [](const TransitionData& data, const Terms& terms, const Vector& point) {
           check_stcc(data, terms, std::ssize(point));
           return stcc_derivatives(data, terms, point);
         });

  define(module, "stcc_variance_slopes",
         [](const TransitionData& data, const Terms& terms, const Vector& point) {
           check_stcc(data, terms, std::ssize(point));
           return stcc_variance_slopes(data, terms, point);
         });

  define(module, "fit_stcc",
         [](const TransitionData& data, const Terms& terms, const Matrix& starts,
            const Matrix& limits, bool hold_variances) {
           check_stcc(data, terms, starts.columns());
           require(starts.rows() > 0, "a start");
           require(has_shape(limits, 2 * data.variables.columns() + data.student, 2),
                   "limits for gamma, c and the tail");
           for (Index p = 0; p < limits.rows(); ++p) {
             require(limits(p, 0) <= limits(p, 1), "each lower limit below its upper one");
           }
           return fit_stcc(data, terms, starts, limits, hold_variances);
         });
}

}  // namespace ccgarch
