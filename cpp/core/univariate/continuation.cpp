// The regression one date at a time, from a given state.
#include <algorithm>

#include "numeric/interrupt.hpp"
#include "univariate/volatility.hpp"

namespace ccgarch {
namespace {

// Gives what is owed to this date, and moves the rest one date nearer.
double take_first(double* owed, Index count) {
  if (count == 0) return 0;
  const double first = owed[0];
  std::copy(owed + 1, owed + count, owed);
  owed[count - 1] = 0;
  return first;
}

// residual(t, mean, h) gives e. `state` leaves as it is after the last date.
template <class Residual>
std::pair<Vector, Vector> run(const Regression& data, const Vector& point, Vector& state,
                              Index length, Residual residual) {
  const Places at(data);
  const Index dates = std::ssize(data.y);
  const Vector start = state;
  double *to_means = state.data(), *to_variances = to_means + data.ma;
  const Volatility volatility = make_volatility(data, point);
  Vector e(dates), h(dates);
  for (Index t = 0; t < dates; ++t) {
    if (t % 1024 == 0) poll_interrupt();
    if (t % length == 0) std::ranges::copy(start, state.begin());
    const double v = std::inner_product(data.w[t], data.w[t + 1], point.data() + at.delta,
                                        take_first(to_variances, data.variance_lags()));
    h[t] = std::visit([&](const auto& equation) { return equation.variance(v); }, volatility);
    double mean =
        std::inner_product(data.x[t], data.x[t + 1], point.data(), take_first(to_means, data.ma));
    if (data.in_mean) mean += point[at.lambda] * h[t];
    e[t] = residual(t, mean, h[t]);
    for (Index i = 0; i < data.ma; ++i) to_means[i] += point[at.theta + i] * e[t];
    const News<double> news =
        std::visit([&](const auto& equation) { return equation.news(e[t], v); }, volatility);
    for (Index i = 0; i < data.arch; ++i) to_variances[i] += point[at.alpha + i] * news[0];
    for (Index i = 0; i < at.beta - at.gamma; ++i) to_variances[i] += point[at.gamma + i] * news[1];
    for (Index i = 0; i < data.garch; ++i) to_variances[i] += point[at.beta + i] * v;
  }
  return {std::move(e), std::move(h)};
}

}  // namespace

std::tuple<Vector, Vector, Vector> continue_regression(const Regression& data, const Vector& point,
                                                       Vector state) {
  auto [e, h] = run(data, point, state, std::ssize(data.y),
                    [&](Index t, double mean, double) { return data.y[t] - mean; });
  return {std::move(e), std::move(h), std::move(state)};
}

std::pair<Vector, Vector> simulate_regression(const Regression& data, const Vector& point,
                                              Vector state, Index length) {
  return run(data, point, state, length,
             [&](Index t, double, double h) { return data.y[t] * std::sqrt(h); });
}

}  // namespace ccgarch
