#include <algorithm>

#include "numeric/dense.hpp"
#include "simd/dots.hpp"
#include "simd/panel.hpp"
#include "spillovers.hpp"

namespace ccgarch {
namespace {

constexpr Index own = 3;  // the regressors of the series' own GARCH(1,1) come first
// A regressor with a smaller share of its squares left by the own ones is only their rounding.
constexpr double collinear = 1e-13;

// The sum of squares that the columns of x explain of y.
double explained(const Panel& x, const Matrix& products, const Pack* y) {
  const Index k = x.columns();
  const Matrix inverse = generalized_inverse(products).matrix;
  Vector moments(k);
  for (Index c = 0; c < k; ++c) moments[c] = sum(dot(x[c], y, x.steps()));
  double total = 0;
  for (Index c = 0; c < k; ++c) total += moments[c] * dot(inverse[c], moments.data(), k);
  return total;
}

// ∂ln h_i/∂θ for the constant, then for the lagged square and variance of each series, i first.
Panel log_slopes(const DateLayout& date_layout, const Panel& squares, const Panel& h, Index i,
                 double feedback) {
  const Index n = h.columns(), steps = date_layout.steps();
  Panel k(1 + 2 * n, steps);
  std::fill_n(k[0], steps, broadcast(1));
  for (Index j = 0; j < n; ++j) {
    const Index column = j == i ? 1 : 1 + 2 * (j + (j < i));
    const double presample =
        date_layout.total(squares[j]) / static_cast<double>(date_layout.dates());
    date_layout.lag(squares[j], presample, k[column]);
    date_layout.lag(h[j], presample, k[column + 1]);
  }
  const Packs factor(steps, broadcast(feedback));
  Packs inverse(steps);
  for (Index s = 0; s < steps; ++s) inverse[s] = where(date_layout.mask()[s], 1 / h[i][s], 0);
  for (Index c = 0; c < k.columns(); ++c) {
    date_layout.recur<Time::forwards>(factor.data(), 0, k[c]);
    for (Index s = 0; s < steps; ++s) k[c][s] *= inverse[s];
  }
  return k;
}

}  // namespace

std::tuple<double, double, Matrix> nt_regressions(const Matrix& eps, const Matrix& h, Index series,
                                                  double feedback, bool with_products) {
  const DateLayout date_layout(eps.rows());
  const Index steps = date_layout.steps();
  Panel squares = date_layout.pack(eps);
  for (Index j = 0; j < squares.columns(); ++j) {
    for (Index s = 0; s < steps; ++s) squares[j][s] *= squares[j][s];
  }
  const Panel variances = date_layout.pack(h),
              k = log_slopes(date_layout, squares, variances, series, feedback);
  Packs u(steps);
  for (Index s = 0; s < steps; ++s) {
    u[s] = where(date_layout.mask()[s], squares[series][s] / variances[series][s] - 1, 0);
  }
  const Matrix G = gram(k), own_inverse = generalized_inverse(G.submatrix(all_indices(own))).matrix;
  const double plain = static_cast<double>(date_layout.dates()) * explained(k, G, u.data()) /
                       sum(dot(u.data(), u.data(), steps));

  Panel products(k.columns() - own, steps);
  for (Index c = own; c < k.columns(); ++c) {
    double weights[own + 1] = {0, 0, 0, 1};
    for (Index p = 0; p < own; ++p) weights[p] = -dot(own_inverse[p], G[c], own);
    Pack* left = products[c - own];
    combine(weights, {k[0], k[1], k[2], k[c]}, steps, left);
    const double kept = sum(dot(left, left, steps)) >= collinear * G(c, c);
    for (Index s = 0; s < steps; ++s) left[s] *= kept * u[s];
  }
  const double robust = explained(products, gram(products), date_layout.mask());
  return {plain, robust, with_products ? date_layout.unpack(products) : Matrix()};
}

}  // namespace ccgarch
