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
#include <array>
#include <optional>

#include "numeric/newton.hpp"

namespace ccgarch {

// Python knows each kind by the name in its place.
enum class VolatilityKind { garch, gjr, egarch, aparch };
inline constexpr std::array volatility_names{"garch", "gjr", "egarch", "aparch"};

enum class InnovationKind { normal, student, skewed };
inline constexpr std::array innovation_names{"normal", "t", "skew-t"};
// How many parameters each law has: the t has η = 1/ν, and the skewed t also ξ.
inline constexpr std::array<Index, innovation_names.size()> shape_counts{0, 1, 2};

struct Regression {
  Vector y;
  Matrix x, w;                     // a row for each date
  Index in_mean, ma, arch, garch;  // how many of λ, θ, α and β there are
  VolatilityKind volatility;
  InnovationKind law;

  Index shapes() const { return shape_counts[static_cast<std::size_t>(law)]; }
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
        beta(gamma + (data.volatility == VolatilityKind::garch ? 0 : data.arch)),
        power(beta + data.garch),
        shape(power + (data.volatility == VolatilityKind::aparch)),
        size(shape + data.shapes()) {}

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

// A model with its state. Its y, x and w are not read, and x has no columns.
struct FrozenMargin {
  Regression model;
  Vector point, state;
};

// In the market and the long run, a square counts for at most this many conditional variances.
inline constexpr double largest_square = 16;
inline constexpr double long_run_memory = 0.97;

// What the series' residuals add to each other's later v. With s a square, capped and over its
// series' level, the three channels are the other series' mean s, twice their mean s of falls
// alone, and an exponential average of the series' own s.
struct VarianceLinks {
  Pairs pairs;      // (to, from)
  Matrix weights;   // of each pair's e², by lag
  Matrix channels;  // N×3
  Vector level;     // which also stands for e² before a series' first date
  Matrix state;     // for each series, what is owed to each of the next v, and then its average
};

struct MarginPaths {
  Matrix e, h;
  std::vector<Vector> states;  // after the last date
  Matrix link_state;
};

// Goes on through `rows`, which hold each series' y or else its innovations, from its date `first`.
// `intercepts` holds δ'w for the dates of one path, after which a new one starts from the states.
// No row depends on a later one.
MarginPaths continue_margins(const Matrix& rows, bool innovations, const Matrix& intercepts,
                             const std::vector<FrozenMargin>& margins, const Indices& first,
                             const std::optional<VarianceLinks>& links);

// A system of double autoregressions, from zeros: y_it = γ_i'K_t + η_it·√(δ_i'K_t²), with
// K_t = (1, y_t, y_{t-1}, ...). Of y_t, series i sees only the series before it.
Matrix simulate_autoregressions(const Matrix& eta, const Matrix& gamma, const Matrix& delta);

}  // namespace ccgarch
