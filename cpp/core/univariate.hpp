// One series with regressors in its mean and its variance:
//
//   y_t = ξ'x_t + λ·h_t + Σ θ_i·e_{t-i} + e_t,
//   v_t = δ'w_t + Σ (α_i·n_{t-i} + γ_i·m_{t-i}) + Σ β_i·v_{t-i}.
//
// `univariate/volatility.hpp` says how v gives h, and what the news n and m are.
// A `point` is ξ, λ, θ, δ, α, γ, β, the equation's power and the law's shape, as far as the model
// has them. Before the sample, e is 0 in the mean, and v and the news follow from the residuals
// that a constant h of 1 leaves, so y should be scaled to that.
#pragma once

#include <algorithm>
#include <tuple>

#include "numeric/newton.hpp"

namespace ccgarch {

enum class VolatilityKind { garch, gjr, egarch, aparch, count };
// Each law's number is also that of its parameters: η = 1/ν, and then the skew ξ.
enum class InnovationKind { normal, student, skewed, count };

struct Regression {
  Vector y;
  Matrix x, w;                     // a row for each date
  Index in_mean, ma, arch, garch;  // how many of λ, θ, α and β there are
  Index volatility_number, law_number;

  VolatilityKind volatility() const { return static_cast<VolatilityKind>(volatility_number); }
  InnovationKind law() const { return static_cast<InnovationKind>(law_number); }
  Index variance_lags() const { return std::max(arch, garch); }
};

// Where each group of parameters starts in a point.
struct Places {
  explicit Places(const Regression& data)
      : lambda(data.x.columns()),
        theta(lambda + data.in_mean),
        delta(theta + data.ma),
        alpha(delta + data.w.columns()),
        gamma(alpha + data.arch),
        beta(gamma + (data.volatility() == VolatilityKind::garch ? 0 : data.arch)),
        power(beta + data.garch),
        shape(power + (data.volatility() == VolatilityKind::aparch)),
        size(shape + data.law_number) {}

  Index lambda, theta, delta, alpha, gamma, beta, power, shape, size;
};

// e and h.
std::pair<Vector, Vector> regression_filter(const Regression& data, const Vector& point);

// The score of each observation, T×k, and the sum of their conditional information. That is minus
// the expected Hessian under the residuals' own distribution, whatever the model's law.
std::pair<Matrix, Matrix> regression_derivatives(const Regression& data, const Vector& point);

// ∂e_t/√h_t and ∂ln h_t in each parameter, T×k each.
std::pair<Matrix, Matrix> regression_slopes(const Regression& data, const Vector& point);

// The negative log-likelihood, which is not finite unless the moving average is invertible.
double regression_objective(const Regression& data, const Vector& point);

// The search runs on the coordinates x of point = basis·x, to which the starts, the bounds and the
// result refer. The basis leaves the mean's parameters as they are, and an empty one leaves all.
Minimum fit_regression(const Regression& data, const Matrix& starts, const Vector& lower,
                       const Vector& upper, const Matrix& basis);

// A state is what past dates still add to each of the next `ma` means, and then to each of the next
// v. This is the one before the sample.
Vector regression_start(const Regression& data, const Vector& point);

// e and h for further dates, and the state after them. No row depends on a later one.
std::tuple<Vector, Vector, Vector> continue_regression(const Regression& data, const Vector& point,
                                                       Vector state);

// e and h, where y holds the innovations. A new path starts from the state every `length` rows.
std::pair<Vector, Vector> simulate_regression(const Regression& data, const Vector& point,
                                              Vector state, Index length);

// A system of double autoregressions, from zeros: y_it = γ_i'K_t + η_it·√(δ_i'K_t²), with
// K_t = (1, y_t, y_{t-1}, ...). Of y_t, series i sees only the series before it.
Matrix simulate_autoregressions(const Matrix& eta, const Matrix& gamma, const Matrix& delta);

}  // namespace ccgarch
