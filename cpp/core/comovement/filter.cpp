// The likelihood and its scores in one forward pass over a grid.
//
// With the shocks held fixed, a parameter acts only through the densities, so a score is the
// filtered mean of a sum over time. The filter carries that sum's mean at each node, times the
// node's mass p. For λ the sum is of second order in √λ: Chesher's device.
#include <algorithm>
#include <optional>

#include "comovement.hpp"
#include "comovement/grid.hpp"
#include "numeric/dense.hpp"
#include "numeric/interrupt.hpp"
#include "simd/elementary.hpp"

namespace ccgarch {
namespace {

constexpr double first_width = 6;  // the grid's reach, in stationary standard deviations
constexpr double most_reach = 1000, most_edge_mass = 1e-6;
constexpr Index test_scores = 8;

struct Null {
  explicit Null(const Vector& point) : rho(std::tanh(point[0])), sigma(std::exp(point[1])) {
    if (point.size() == 2) return;
    s1 = std::exp(point[2]);
    s2 = std::exp(point[3]);
    r = std::tanh(point[4]);
  }

  double rho, sigma, s1 = 1, s2 = 1, r = 0;
};

// The log-likelihood, or nothing if the grid is too narrow. `scores` is 0, the size of a point
// for the derivatives in that point, or `test_scores`.
template <Index scores>
std::optional<double> filter(const Matrix& y, const Null& at, const Grid& grid, Matrix& Q) {
  // After p and the scores: A carries ∂h/∂ρ, and B the discounted sum of past g2.
  constexpr bool testing = scores == test_scores;
  constexpr Index A = scores + 1, B = scores + 2, rows = 1 + scores + (scores > 0) + testing;
  [[maybe_unused]] const FlushToZero flush;
  const double rho = at.rho, r = at.r, v = 1 / (1 - rho * rho), kappa = 1 / (1 - r * r);
  const Index packs = grid.packs(), last = grid.nodes() - 1;
  const double edge = -lane(grid.h[0], 0);
  std::vector<std::array<Pack, rows>> state(packs), updated(packs);
  for (Index c = 0; c < packs; ++c) {
    state[c][0] = grid.stationary[c];
    if constexpr (scores > 0) state[c][A] = rho * v * grid.h[c] * grid.stationary[c];
  }
  Packs density(packs);
  double total = 0;
  for (Index t = 0; t < y.rows(); ++t) {
    if (t % 1024 == 1023) poll_interrupt();
    const double x1 = y(t, 0) / at.s1, x2 = y(t, 1) / at.s2;
    const double a1 = kappa * x1 * (x1 - r * x2) / 2, a2 = kappa * x2 * (x2 - r * x1) / 2;
    const double a = a1 + a2, likeliest = std::clamp(std::log(a), -edge, edge);
    const double peak = -likeliest - (std::abs(likeliest) < edge ? 1 : a * std::exp(-likeliest));
    Pack mass{};
    for (Index c = 0; c < packs; ++c) {
      density[c] = exponential(-peak - grid.h[c] - a * grid.precision[c]);
      mass += density[c] * state[c][0];
    }
    const double f = sum(mass), inverse = 1 / f;
    total += std::log(f) + peak;

    std::array<Pack, scores + 1> sums{};
    for (Index c = 0; c < packs; ++c) {
      auto& x = updated[c];
      const Pack weight = density[c] * inverse;
      unrolled<rows>([&](auto j) { x[j] = state[c][j] * weight; });
      if constexpr (scores > 0) {
        const Pack p = x[0], hp = grid.h[c] * p, E = grid.precision[c];
        const Pack g1 = a1 * E - 0.5, g2 = a2 * E - 0.5;
        if constexpr (testing) {
          const Pack curvature = -(a2 + kappa * r * x1 * x2 / 4) * E;
          x[1] += v * ((g2 * g2 + curvature) * p / 2 + g2 * x[B]);
          x[2] += g2 * x[A];
          x[3] += g2 * hp * (1 / at.sigma);
          x[4] += g1 * x[A];
          x[5] += g1 * hp * (1 / at.sigma);
          x[B] = rho * (x[B] + g2 * p);
        } else {
          x[1] += (g1 + g2) * x[A] * (1 / v);
          x[2] += (g1 + g2) * hp;
        }
        if constexpr (scores > 2) {
          x[scores - 2] += 2 * g1 * p;
          x[scores - 1] += 2 * g2 * p;
          x[scores] += (testing ? kappa : 1) * (r + (x1 * x2 - 2 * r * a) * E) * p;
        }
        x[A] = rho * x[A] + hp;
        unrolled<scores>([&](auto j) { sums[j] += x[1 + j]; });
      }
    }
    const double low = lane(updated[0][0], 0), high = lane(updated[last / lanes][0], last % lanes);
    if (!(low < most_edge_mass && high < most_edge_mass && f > 0)) return std::nullopt;
    unrolled<scores>([&](auto j) {
      const double score = Q(t, j) = sum(sums[j]);
      for (auto& x : updated) x[1 + j] -= score * x[0];
    });
    grid.predict<rows>(updated.data(), state.data());
  }
  const double constant = std::log(std::sqrt(kappa) / (2 * std::numbers::pi * at.s1 * at.s2));
  return total + static_cast<double>(y.rows()) * constant;
}

template <Index scores>
double log_likelihood(const Matrix& y, const Vector& point, Matrix& Q) {
  const Null at(point);
  const double step = std::min(0.6 * at.sigma, 0.4);
  for (double width = first_width;; width *= 1.5) {
    const double reach = std::ceil(width * at.sigma / std::sqrt(1 - at.rho * at.rho) / step);
    if (!(reach <= most_reach)) return -HUGE_VAL;
    // An outlier that needs a wider grid needs longer moves too.
    const Grid grid(at.rho, at.sigma, step, static_cast<Index>(reach), 2 * width);
    if (const auto value = filter<scores>(y, at, grid, Q)) return *value;
  }
}

class Likelihood final : public Objective {
 public:
  Likelihood(const Matrix& y, Index size) : y_(y), scores_(y.rows(), size) {}

  double value(const Vector& point) override {
    return point.size() == 2 ? -log_likelihood<2>(y_, point, scores_)
                             : -log_likelihood<5>(y_, point, scores_);
  }

  double value_alone(const Vector& point) override {
    return -log_likelihood<0>(y_, point, scores_);
  }

  Vector gradient() override {
    Vector total(scores_.columns());
    for (Index t = 0; t < scores_.rows(); ++t) {
      for (Index j = 0; j < scores_.columns(); ++j) total[j] -= scores_(t, j);
    }
    return total;
  }

  // The scores' outer product stands for the information.
  Matrix curvature(const Indices& moving, Curvature) override {
    const Matrix by_parameter = transpose(scores_);
    return times_transpose(by_parameter, by_parameter).submatrix(moving);
  }

  bool has_hessian() const override { return false; }
  // The grid is no more accurate.
  double negligible_gain() const override { return 1e-7; }

 private:
  const Matrix& y_;
  Matrix scores_;
};

}  // namespace

std::pair<double, Matrix> comovement_scores(const Matrix& y, const Vector& point) {
  Matrix Q(y.rows(), test_scores);
  const double value = log_likelihood<test_scores>(y, point, Q);
  return {value, std::move(Q)};
}

Minimum fit_comovement(const Matrix& y, const Matrix& starts, const Vector& lower,
                       const Vector& upper) {
  Likelihood likelihood(y, starts.columns());
  return minimize(likelihood, starts, {lower, upper});
}

}  // namespace ccgarch
