#include "bindings.hpp"
#include "spillovers.hpp"

namespace ccgarch {
namespace {

void check_state(const Matrix& rows, const Terms& terms, const Vector& theta, const Vector& state) {
  check_variance(rows, terms, theta);
  const Index n = rows.columns();
  require(std::ssize(state) == 1 + sources * n * longest_lag(terms, n), "a state for every lag");
}

}  // namespace

void bind_variance(pybind11::module_& module) {
  module.attr("least_intercept") = least_intercept;
  module.attr("most_lags") = most_lags;

  define(module, "filter_variances",
         [](const Matrix& eps, const Terms& terms, const Vector& theta) {
           check_variance(eps, terms, theta);
           return filter_variances(eps, terms, theta);
         });

  define(module, "variance_derivatives",
         [](const Matrix& eps, const Terms& terms, const Vector& theta, const Matrix& h,
            const Indices& series, const Indices& parameters) {
           check_variance(eps, terms, theta);
           require(has_shape(h, eps.rows(), eps.columns()), "h shaped like eps");
           check_selection(series, eps.columns());
           check_selection(parameters, std::ssize(theta));
           return variance_derivatives(eps, terms, theta, h, series, parameters);
         });

  define(module, "fit_garch11", [](const Matrix& eps, const Matrix& starts) {
    check_sample(eps);
    const Index n = eps.columns(), size = starts.columns();
    require(starts.rows() > 0 && (size == 3 * n || size == 4 * n), "starts of length 3N or 4N");
    return fit_garch11(eps, starts);
  });

  define(module, "nt_regressions",
         [](const Matrix& eps, const Matrix& h, Index series, double feedback, bool with_products) {
           check_sample(eps);
           require(eps.columns() > 1 && has_shape(h, eps.rows(), eps.columns()),
                   "h shaped like eps");
           check_selection({series}, eps.columns());
           return nt_regressions(eps, h, series, feedback, with_products);
         });

  define(module, "simulate_variances",
         [](const Matrix& z, const Terms& terms, const Vector& theta, const Vector& state,
            Index length) {
           check_state(z, terms, theta, state);
           require(length > 0, "paths of positive length");
           return simulate_variances(z, terms, theta, state, length);
         });

  define(module, "continue_variances",
         [](const Matrix& eps, const Terms& terms, const Vector& theta, const Vector& state) {
           check_state(eps, terms, theta, state);
           return continue_variances(eps, terms, theta, state);
         });
}

}  // namespace ccgarch
