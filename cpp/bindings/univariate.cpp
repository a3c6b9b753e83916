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
  require(size == Places(data).size, "one parameter for each term");
}

void check_links(const VarianceLinks& links, Index n) {
  const Index lags = links.weights.columns();
  for (const auto& [to, from] : links.pairs) {
    require(std::min(to, from) >= 0 && std::max(to, from) < n, "links between existing series");
  }
  require(lags > 0 && links.weights.rows() == std::ssize(links.pairs), "weights for each link");
  require(has_shape(links.channels, n, 3) && std::ssize(links.level) == n, "channels and levels");
  require(has_shape(links.state, n, lags + 1), "a state for every lag");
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

  module.attr("largest_square") = largest_square;
  module.attr("long_run_memory") = long_run_memory;

  define(module, "continue_margins",
         [](const Matrix& rows, bool innovations, const Matrix& intercepts,
            const std::vector<FrozenMargin>& margins, const Indices& first,
            const std::optional<VarianceLinks>& links) {
           const Index n = rows.columns();
           check_sample(rows);
           check_sample(intercepts);
           require(intercepts.columns() == n && std::ssize(margins) == n && std::ssize(first) == n,
                   "a margin for each series");
           for (const auto& [model, point, state] : margins) {
             check_regression(model, std::ssize(point));
             require(std::ssize(state) == model.ma + model.variance_lags(),
                     "a state for every lag");
           }
           if (links) check_links(*links, n);
           return continue_margins(rows, innovations, intercepts, margins, first, links);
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
