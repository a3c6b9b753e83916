// The diagonal of the corrected recursion, which needs no target, and the target that it gives.
#include "correlations/corrected.hpp"
#include "simd/dots.hpp"

namespace ccgarch {
namespace {

// Writes q and, for series i, x_t with its derivatives.
void rescale(const Group& group, Index i, const Vector& phi, Pack* q, std::array<Panel, 3>& x) {
  const DateLayout& date_layout = group.date_layout;
  const Index steps = date_layout.steps();
  const double alpha = phi[0], beta = phi[1];
  const Pack *z = group.z[i], *before = group.lagged[i];
  // q_t = (1-α-β) + (α·z²_{t-1} + β)·q_{t-1}, from q_0 = 1.
  Packs factor(steps), previous(steps);
  Pack *by_alpha = x[1][i], *by_beta = x[2][i];
  for (Index s = 0; s < steps; ++s) {
    factor[s] = alpha * before[s] * before[s] + beta;
    q[s] = broadcast(1 - alpha - beta);
  }
  date_layout.recur<Time::forwards>(factor.data(), 1, q);
  date_layout.lag(q, 1, previous.data());
  for (Index s = 0; s < steps; ++s) {
    by_alpha[s] = previous[s] * before[s] * before[s] - 1;
    by_beta[s] = previous[s] - 1;
  }
  date_layout.recur<Time::forwards>(factor.data(), 0, by_alpha);
  date_layout.recur<Time::forwards>(factor.data(), 0, by_beta);
  for (Index s = 0; s < steps; ++s) {
    const Pack ratio = z[s] * inverse_root(q[s]);
    x[0][i][s] = ratio * q[s];
    by_alpha[s] *= ratio / 2;
    by_beta[s] *= ratio / 2;
  }
}

// T times the covariances of x_i and y_j.
Matrix cross_products(const DateLayout& date_layout, const Panel& x, const Panel& y) {
  constexpr Index chunk = 128;  // the steps that stay in cache
  const Index n = x.columns();
  Matrix result(n, n);
  Vector means(n);
  for (Index j = 0; j < n; ++j)
    means[j] = date_layout.total(y[j]) / static_cast<double>(date_layout.dates());
  for (Index i = 0; i < n; ++i) {
    const double total = date_layout.total(x[i]);
    for (Index j = 0; j < n; ++j) result(i, j) = -total * means[j];
  }
  for (Index first = 0; first < date_layout.steps(); first += chunk) {
    poll_interrupt();
    all_dots<Part::full>(n, n, std::min(chunk, date_layout.steps() - first), x.from(first),
                         y.from(first),
                         [&](Index i, Index j, Pack total) { result(i, j) += sum(total); });
  }
  return result;
}

}  // namespace

CorrectedNews::CorrectedNews(const Group& group, const Vector& phi)
    : q(group.size(), group.date_layout.steps()), lagged{q, q, q} {
  const Index n = group.size();
  for (Index i = 0; i < n; ++i) rescale(group, i, phi, q[i], lagged);
  std::array<Matrix, 3> C;
  for (Index k = 0; k < 3; ++k) C[k] = cross_products(group.date_layout, lagged[k], lagged[0]);
  for (Index i = 0; i < n; ++i) {
    for (Index j = 0; j <= i; ++j) {
      const double scale =
          i == j ? 0 : (1 - group.model.shrinkage) / std::sqrt(C[0](i, i) * C[0](j, j));
      const auto given = [&](Index a, Index b) { return group.target[triangle(a) + b]; };
      const double held =
          group.model.shrinkage == 1 ? given(i, j) / std::sqrt(given(i, i) * given(j, j)) : 0;
      target[0].push_back(i == j ? 1 : scale * C[0](i, j) + held);
      for (Index k : {1, 2}) {
        const double growth = C[k](i, i) / C[0](i, i) + C[k](j, j) / C[0](j, j);
        target[k].push_back(scale * (C[k](i, j) + C[k](j, i) - growth * C[0](i, j)));
      }
    }
  }
  for (Index k = 0; k < 3; ++k) {
    for (Index i = 0; i < n; ++i) {
      const Packs current(lagged[k][i], lagged[k][i] + q.steps());
      group.date_layout.lag(current.data(), k == 0 ? lane(group.lagged[i][0], 0) : 0, lagged[k][i]);
    }
  }
}

}  // namespace ccgarch
