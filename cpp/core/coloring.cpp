#include "coloring.hpp"

#include <algorithm>
#include <cmath>
#include <stdexcept>

#include "numeric/dense.hpp"
#include "numeric/interrupt.hpp"

namespace ccgarch {
namespace {

// Spends P.
void color(Matrix& P, const Matrix& draws, Index t, Matrix& z) {
  if (t % 256 == 0) poll_interrupt();
  if (!cholesky(P)) throw std::domain_error("a simulated correlation matrix became singular");
  for (Index i = 0; i < P.rows(); ++i) z(t, i) = dot(P[i], draws[t], i + 1);
}

}  // namespace

std::pair<Matrix, Matrix> color_dcc(const Matrix& draws, const Matrix& R, const Vector& phi,
                                    const Vector& z0, Index kept) {
  const Index n = draws.columns(), first_kept = draws.rows() - kept;
  const double alpha = phi[0], beta = phi[1], rest = 1 - alpha - beta;
  Matrix z(draws.rows(), n), path(kept, n * n), Q(n, n), P(n, n);
  Vector scale(n);
  for (Index i = 0; i < n; ++i) {
    for (Index j = 0; j <= i; ++j) Q(i, j) = rest * R(i, j);
  }
  for (Index t = 0; t < draws.rows(); ++t) {
    const double* news = t > 0 ? z[t - 1] : z0.data();
    for (Index i = 0; i < n; ++i) {
      for (Index j = 0; j <= i; ++j) {
        Q(i, j) = rest * R(i, j) + alpha * news[i] * news[j] + beta * Q(i, j);
      }
      scale[i] = 1 / std::sqrt(Q(i, i));
      for (Index j = 0; j < i; ++j) P(i, j) = Q(i, j) * scale[i] * scale[j];
      P(i, i) = 1;
    }
    if (t >= first_kept) {
      P.mirror_lower();
      std::copy_n(P[0], n * n, path[t - first_kept]);
    }
    color(P, draws, t, z);
  }
  return {std::move(z), std::move(path)};
}

Matrix color_mixture(const Matrix& draws, const Matrix& weights, const Matrix& states) {
  const Index n = draws.columns();
  Matrix z(draws.rows(), n), P(n, n);
  for (Index t = 0; t < draws.rows(); ++t) {
    std::fill_n(P[0], n * n, 0.0);
    for (Index s = 0; s < states.rows(); ++s) {
      for (Index e = 0; e < n * n; ++e) P[0][e] += weights(t, s) * states(s, e);
    }
    color(P, draws, t, z);
  }
  return z;
}

}  // namespace ccgarch
