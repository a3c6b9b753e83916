#include "numeric/interrupt.hpp"
#include "variance.hpp"

namespace ccgarch {

std::pair<Matrix, Matrix> simulate_variances(const Matrix& z, const Terms& terms,
                                             const Vector& theta, const Vector& h0) {
  const Index n = z.columns();
  Matrix h(z.rows(), n), eps(z.rows(), n);
  Vector x(1 + 2 * n, 1);
  for (Index i = 0; i < n; ++i) x[1 + i] = x[1 + n + i] = h0[i];
  for (Index t = 0; t < z.rows(); ++t) {
    if (t % 1024 == 0) poll_interrupt();
    for (Index p = 0; p < std::ssize(terms); ++p) {
      h(t, terms[p].equation) += theta[p] * x[terms[p].regressor];
    }
    for (Index i = 0; i < n; ++i) {
      eps(t, i) = std::sqrt(h(t, i)) * z(t, i);
      x[1 + i] = h(t, i) * (z(t, i) * z(t, i));
      x[1 + n + i] = h(t, i);
    }
  }
  return {std::move(h), std::move(eps)};
}

}  // namespace ccgarch
