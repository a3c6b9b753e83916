#include "bindings.hpp"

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

  define(module, "fit_equations", [](const Matrix& eps, const Terms& terms, const Matrix& starts) {
    check_terms(eps, terms);
    require(starts.rows() > 0 && starts.columns() == std::ssize(terms), "a start for each term");
    const Index n = eps.columns();
    Indices lags(n);
    for (Index p = 0; p < std::ssize(terms); ++p) {
      const auto [source, lag, series] = Regressor(terms[p].regressor, n);
      require(p >= n || (terms[p].equation == p && lag == 0), "the intercepts first");
      require(source != Source::variance || (series == terms[p].equation && lag == ++lags[series]),
              "each series' own lags of h, in order");
    }
    require(std::ssize(terms) >= n, "the intercepts first");
    return fit_equations(eps, terms, starts);
  });

  define(module, "link_statistics",
         [](const Vector& eps, const Matrix& regressors, Index own, Index lags,
            const Matrix& candidates) {
           check_sample(regressors);
           require(regressors.rows() == std::ssize(eps) && candidates.rows() == std::ssize(eps),
                   "regressors for each date");
           require(own > 0 && own < regressors.columns(), "own squares after the constant");
           require(lags >= 0 && lags <= most_lags, "a number of lags within the limit");
           return link_statistics(eps, regressors, own, lags, candidates);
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
