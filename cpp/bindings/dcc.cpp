#include "bindings.hpp"
#include "numeric/simplex.hpp"
#include "tails.hpp"

namespace ccgarch {
namespace {

void check_dcc(const Innovations& data, Index parameters) {
  check_sample(data.z);
  const Index n = data.z.columns();
  require(has_shape(data.target, n, n), "an N by N target");
  require(std::ssize(data.presample) == n, "one pre-sample value for each series");
  require(data.model.motion_number >= 0 && data.model.motion_number < 3, "a known motion");
  require(data.model.motion() != Motion::asymmetric || has_shape(data.model.fall_target, n, n),
          "an N by N target of the falls");
  require(parameters == data.model.size(), "the model's parameters");
  for (const auto& [i, j] : data.pairs) {
    require(i >= 0 && j >= 0 && i < n && j < n && i != j, "pairs of two existing series");
  }
}

void check_plain_dcc(const Innovations& data, Index parameters) {
  check_dcc(data, parameters);
  require(parameters == 2 && data.model.motion() == Motion::engle, "the Gaussian DCC");
}

void check_second_stage(const SecondStage& second, const Matrix& eps) {
  const Index m = std::ssize(second.log_h_weights);
  require(m > 0 && has_shape(second.information, m, m) && has_shape(second.scores, eps.rows(), m),
          "scores and information for each correlation parameter");
  for (const Matrix& weights : second.log_h_weights) {
    require(weights.rows() == 0 || has_shape(weights, eps.rows(), eps.columns()),
            "weights shaped like eps");
  }
}

}  // namespace

void bind_dcc(pybind11::module_& module) {
  module.attr("least_room") = least_room;
  module.attr("least_df") = least_df;
  module.attr("most_df") = most_df;

  define(module, "cdcc_target", [](const Innovations& data, const Vector& phi) {
    check_dcc(data, std::ssize(phi));
    return cdcc_target(data, phi);
  });

  define(module, "dcc_path", [](const Innovations& data, const Vector& phi, bool normalized) {
    check_dcc(data, std::ssize(phi));
    return dcc_path(data, phi, normalized);
  });

  define(module, "dcc_objective",
         [](const Innovations& data, const Matrix& points, Index thinning) {
           check_dcc(data, points.columns());
           require(thinning > 0, "a positive thinning");
           return dcc_objective(data, points, thinning);
         });

  define(module, "fit_dcc", [](const Innovations& data, const Matrix& starts, Index thinning) {
    check_dcc(data, starts.columns());
    require(starts.rows() > 0 && thinning > 0, "a start and a positive thinning");
    return fit_dcc(data, starts, thinning);
  });

  define(module, "dcc_second_stage", [](const Innovations& data, const Vector& phi) {
    check_dcc(data, std::ssize(phi));
    return dcc_second_stage(data, phi);
  });

  define(module, "two_step_covariance",
         [](const Matrix& eps, const Terms& terms, const Vector& theta, const SecondStage& second) {
           check_variance(eps, terms, theta);
           require(!terms.empty(), "a term");
           check_second_stage(second, eps);
           return two_step_covariance(eps, terms, theta, second);
         });

  define(module, "two_step_sandwich",
         [](const Matrix& scores, const Matrix& first, const Matrix& cross, const Matrix& second) {
           check_sample(scores);
           const Index m = cross.rows(), k = cross.columns();
           require(m > 0 && k > 0 && has_shape(first, k, k) && has_shape(second, m, m) &&
                       scores.columns() == k + m,
                   "scores and information for the parameters of both stages");
           return two_step_sandwich(scores, first, cross, second);
         });

  define(module, "dcc_dated_likelihood", [](const Innovations& data, const Vector& phi) {
    check_dcc(data, std::ssize(phi));
    return dcc_dated_likelihood(data, phi);
  });

  define(module, "dcc_dated_derivatives", [](const Innovations& data, const Vector& phi) {
    check_plain_dcc(data, std::ssize(phi));
    return dcc_dated_derivatives(data, phi);
  });

  define(module, "dcc_response",
         [](const Innovations& data, const Vector& phi, const Sensitivity& sensitivity,
            const Matrix& log_h_slopes, bool moving_start) {
           check_plain_dcc(data, std::ssize(phi));
           const Index dates = data.z.rows(), n = data.z.columns();
           require(has_shape(sensitivity.on_q, dates, n * (n + 1) / 2) &&
                       has_shape(sensitivity.on_log_h, dates, n),
                   "weights for each date");
           require(log_h_slopes.rows() == dates && log_h_slopes.columns() % n == 0,
                   "slopes for each date and series");
           return dcc_response(data, phi, sensitivity, log_h_slopes, moving_start);
         });
}

}  // namespace ccgarch
