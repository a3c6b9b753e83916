#include <algorithm>

#include "numeric/interrupt.hpp"
#include "variance.hpp"

namespace ccgarch {

std::pair<Matrix, Matrix> simulate_variances(const Matrix& z, const Terms& terms,
                                             const Vector& theta, const Vector& h0) {
  const Index n = z.columns(), each_lag = sources * n;
  Matrix h(z.rows(), n), eps(z.rows(), n);
  Vector x(1 + each_lag * longest_lag(terms, n), 1);
  for (Index k = 1; k < std::ssize(x); ++k) x[k] = h0[(k - 1) % n];
  for (Index t = 0; t < z.rows(); ++t) {
    if (t % 1024 == 0) poll_interrupt();
    for (Index p = 0; p < std::ssize(terms); ++p) {
      h(t, terms[p].equation) += theta[p] * x[terms[p].regressor];
    }
    std::copy_backward(x.begin() + 1, x.end() - each_lag, x.end());
    for (Index i = 0; i < n; ++i) {
      eps(t, i) = std::sqrt(h(t, i)) * z(t, i);
      x[regressor_at(Source::square, 1, i, n)] = h(t, i) * (z(t, i) * z(t, i));
      x[regressor_at(Source::variance, 1, i, n)] = h(t, i);
    }
  }
  return {std::move(h), std::move(eps)};
}

}  // namespace ccgarch
