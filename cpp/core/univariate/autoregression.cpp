#include <algorithm>

#include "numeric/interrupt.hpp"
#include "univariate.hpp"

namespace ccgarch {

Matrix simulate_autoregressions(const Matrix& eta, const Matrix& gamma, const Matrix& delta) {
  const Index n = eta.columns();
  Matrix y(eta.rows(), n);
  Vector K(gamma.columns());
  K[0] = 1;
  for (Index t = 0; t < eta.rows(); ++t) {
    if (t % 1024 == 0) poll_interrupt();
    std::copy_backward(K.begin() + 1, K.end() - n, K.end());
    std::fill_n(K.begin() + 1, n, 0);
    for (Index i = 0; i < n; ++i) {
      double mean = 0, h = 0;
      for (Index j = 0; j < std::ssize(K); ++j) {
        mean += gamma(i, j) * K[j];
        h += delta(i, j) * K[j] * K[j];
      }
      y(t, i) = K[1 + i] = mean + eta(t, i) * std::sqrt(h);
    }
  }
  return y;
}

}  // namespace ccgarch
