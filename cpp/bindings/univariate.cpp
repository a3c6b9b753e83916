#include "bindings.hpp"

namespace ccgarch {
namespace {

void check_regression(const Regression& data, Index size) {
  const Index dates = std::ssize(data.y);
  check_sample(data.w);
  require(data.x.rows() == dates && data.w.rows() == dates, "regressors for each date");
  require(data.in_mean == 0 || data.in_mean == 1, "at most one in-mean term");
  for (Index lags : {data.ma, data.arch, data.garch}) {
    require(lags >= 0 && lags <= most_lags, "a number of lags within the limit");
  }
  require(data.volatility_number >= 0 && data.volatility_number < Index(VolatilityKind::count),
          "a known variance equation");
  require(data.law_number >= 0 && data.law_number < Index(InnovationKind::count), "a known law");
  require(size == Places(data).size, "one parameter for each term");
}

void check_continued(const Regression& data, const Vector& point, const Vector& state) {
  check_regression(data, std::ssize(point));
  require(std::ssize(state) == data.ma + data.variance_lags(), "a state for every lag");
}

}  // namespace

void bind_univariate(pybind11::module_& module) {
  define(module, "regression_filter", [](const Regression& data, const Vector& point) {
    check_regression(data, std::ssize(point));
    return regression_filter(data, point);
  });

  define(module, "regression_derivatives", [](const Regression& data, const Vector& point) {
    check_regression(data, std::ssize(point));
    return regression_derivatives(data, point);
  });

  define(module, "regression_slopes", [](const Regression& data, const Vector& point) {
    check_regression(data, std::ssize(point));
    return regression_slopes(data, point);
  });

  define(module, "regression_objective", [](const Regression& data, const Vector& point) {
    check_regression(data, std::ssize(point));
    return regression_objective(data, point);
  });

  define(module, "fit_regression",
         [](const Regression& data, const Matrix& starts, const Vector& lower, const Vector& upper,
            const Matrix& basis) {
           const Index k = starts.columns();
           check_regression(data, k);
           check_search(starts, lower, upper);
           require(basis.rows() == 0 || has_shape(basis, k, k), "a square basis, or none");
           return fit_regression(data, starts, lower, upper, basis);
         });

  define(module, "regression_start", [](const Regression& data, const Vector& point) {
    check_regression(data, std::ssize(point));
    return regression_start(data, point);
  });

  define(module, "continue_regression",
         [](const Regression& data, const Vector& point, const Vector& state) {
           check_continued(data, point, state);
           return continue_regression(data, point, state);
         });

  define(module, "simulate_regression",
         [](const Regression& data, const Vector& point, const Vector& state, Index length) {
           check_continued(data, point, state);
           require(length > 0, "paths of positive length");
           return simulate_regression(data, point, state, length);
         });

  define(module, "simulate_autoregressions",
         [](const Matrix& eta, const Matrix& gamma, const Matrix& delta) {
           check_sample(eta);
           const Index n = eta.columns(), terms = gamma.columns();
           require(terms > n && (terms - 1) % n == 0, "a constant and whole lags from 0");
           require(gamma.rows() == n && has_shape(delta, n, terms), "an equation for each series");
           return simulate_autoregressions(eta, gamma, delta);
         });
}

}  // namespace ccgarch
