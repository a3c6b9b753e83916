#include "continuation.hpp"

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

// Only the lower triangle of Q is kept up to date.
class Walker {
 public:
  explicit Walker(const QRecursion& recursion)
      : rule_(recursion), n_(recursion.Q.rows()), Q_(recursion.Q), x_(n_), falls_(n_) {}

  void restart() { Q_ = rule_.Q; }

  void correlations(double* P) {
    for (Index i = 0; i < n_; ++i) {
      x_[i] = 1 / std::sqrt(Q_(i, i));
      for (Index j = 0; j < i; ++j) P[i * n_ + j] = P[j * n_ + i] = Q_(i, j) * x_[i] * x_[j];
      P[i * n_ + i] = 1;
    }
  }

  void advance(const double* z) {
    const double beta = rule_.beta;
    for (Index i = 0; i < n_; ++i) {
      x_[i] = rule_.corrected ? std::sqrt(Q_(i, i)) * z[i] : z[i];
      falls_[i] = std::min(z[i], 0.0);
      const double news = rule_.alpha * x_[i], fall = rule_.gamma * falls_[i];
      for (Index j = 0; j <= i; ++j) {
        Q_(i, j) = rule_.intercept(i, j) + news * x_[j] + fall * falls_[j] + beta * Q_(i, j);
      }
    }
  }

  Matrix next() {
    Q_.mirror_lower();
    return Q_;
  }

 private:
  const QRecursion& rule_;
  Index n_;
  Matrix Q_;
  Vector x_, falls_;
};

}  // namespace

std::pair<Matrix, Matrix> continue_dcc(const Matrix& z, const QRecursion& recursion, Index kept) {
  const Index first_kept = z.rows() - kept;
  Matrix path(kept, z.columns() * z.columns());
  Walker walker(recursion);
  for (Index t = 0; t < z.rows(); ++t) {
    if (t % 256 == 0) poll_interrupt();
    if (t >= first_kept) walker.correlations(path[t - first_kept]);
    walker.advance(z[t]);
  }
  return {std::move(path), walker.next()};
}

std::pair<Matrix, Matrix> correlate_dcc(const Matrix& draws, const QRecursion& recursion,
                                        Index length, Index kept) {
  const Index n = draws.columns(), first_kept = draws.rows() - kept;
  Matrix z(draws.rows(), n), path(kept, n * n), P(n, n);
  Walker walker(recursion);
  for (Index t = 0; t < draws.rows(); ++t) {
    if (t % length == 0) walker.restart();
    walker.correlations(P[0]);
    if (t >= first_kept) std::copy_n(P[0], n * n, path[t - first_kept]);
    color(P, draws, t, z);
    walker.advance(z[t]);
  }
  return {std::move(z), std::move(path)};
}

Matrix correlate_states(const Matrix& draws, const Matrix& weights, const Matrix& states) {
  const Index n = draws.columns();
  Matrix z(draws.rows(), n), P(n, n);
  for (Index t = 0; t < draws.rows(); ++t) {
    std::fill_n(P[0], n * n, 0.0);
    for (Index s = 0; s < states.rows(); ++s) {
      const double weight = weights(t % weights.rows(), s);
      for (Index e = 0; e < n * n; ++e) P[0][e] += weight * states(s, e);
    }
    color(P, draws, t, z);
  }
  return z;
}

Matrix continue_autoregression(const Matrix& shocks, const Matrix& coefficients,
                               const Vector& state, Index length) {
  const Index n = shocks.columns();
  Matrix y = shocks;
  Vector past;
  for (Index t = 0; t < y.rows() && !state.empty(); ++t) {
    if (t % 256 == 0) poll_interrupt();
    if (t % length == 0) past = state;
    for (Index i = 0; i < n; ++i) y(t, i) += dot(coefficients[i], past.data(), std::ssize(past));
    std::copy_backward(past.begin(), past.end() - n, past.end());
    std::copy_n(y[t], n, past.begin());
  }
  return y;
}

}  // namespace ccgarch
