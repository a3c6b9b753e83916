// The variance equation one date at a time, from a given state.
#include <algorithm>

#include "numeric/interrupt.hpp"
#include "variance.hpp"

namespace ccgarch {
namespace {

// residual(t, i, h) gives ε.
template <class Residual>
Matrix run(Index dates, Index n, const Terms& terms, const Vector& theta, const Vector& state,
           Index length, Residual residual) {
  Matrix h(dates, n);
  Vector x;
  for (Index t = 0, left = 0; t < dates; ++t, --left) {
    if (t % 1024 == 0) poll_interrupt();
    if (left == 0) {
      x = state;
      left = length;
    }
    for (Index p = 0; p < std::ssize(terms); ++p) {
      h(t, terms[p].equation) += theta[p] * x[terms[p].regressor];
    }
    std::copy_backward(x.begin() + 1, x.end() - sources * n, x.end());
    for (Index i = 0; i < n; ++i) {
      const double eps = residual(t, i, h(t, i)), square = eps * eps;
      x[regressor_at(Source::square, 1, i, n)] = square;
      x[regressor_at(Source::variance, 1, i, n)] = h(t, i);
      x[regressor_at(Source::fall, 1, i, n)] = square * (eps < 0);
      x[regressor_at(Source::rise, 1, i, n)] = square * (eps > 0);
    }
  }
  return h;
}

}  // namespace

std::pair<Matrix, Matrix> simulate_variances(const Matrix& z, const Terms& terms,
                                             const Vector& theta, const Vector& state,
                                             Index length) {
  Matrix eps(z.rows(), z.columns());
  Matrix h = run(z.rows(), z.columns(), terms, theta, state, length,
                 [&](Index t, Index i, double h) { return eps(t, i) = std::sqrt(h) * z(t, i); });
  return {std::move(h), std::move(eps)};
}

Matrix continue_variances(const Matrix& eps, const Terms& terms, const Vector& theta,
                          const Vector& state) {
  return run(eps.rows(), eps.columns(), terms, theta, state, eps.rows(),
             [&](Index t, Index i, double) { return eps(t, i); });
}

}  // namespace ccgarch
