#include "bindings.hpp"

namespace ccgarch {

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
    require(starts.rows() > 0 && starts.columns() == 3 * eps.columns(), "starts of length 3N");
    return fit_garch11(eps, starts);
  });

  define(module, "simulate_variances",
         [](const Matrix& z, const Terms& terms, const Vector& theta, const Vector& h0) {
           check_variance(z, terms, theta);
           require(std::ssize(h0) == z.columns(), "one first variance for each series");
           return simulate_variances(z, terms, theta, h0);
         });
}

}  // namespace ccgarch
