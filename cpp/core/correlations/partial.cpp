#include "correlations/partial.hpp"

#include <cmath>

#include "numeric/dense.hpp"

namespace ccgarch {

Pairs lower_pairs(Index n) {
  Pairs pairs;
  for (Index j = 0; j < n; ++j) {
    for (Index i = j + 1; i < n; ++i) pairs.emplace_back(i, j);
  }
  return pairs;
}

Matrix unit_lower(Index n, const double* entries) {
  Matrix lower = Matrix::identity(n);
  for (const auto& [i, j] : lower_pairs(n)) lower(i, j) = *entries++;
  return lower;
}

// Each partial correlation takes its share of the length left in a row of the Cholesky factor.
void from_partial_correlations(Index n, Index first, Vector& point, Matrix* jacobian) {
  const Pairs pairs = lower_pairs(n);
  const Matrix partial = unit_lower(n, point.data() + first);
  Matrix L(n, n), left(n, n);
  for (Index i = 0; i < n; ++i) {
    double length = 1;
    for (Index j = 0; j <= i; ++j) {
      left(i, j) = length;
      L(i, j) = partial(i, j) * length;
      length *= std::sqrt(1 - partial(i, j) * partial(i, j));
    }
  }
  Vector change(n);
  for (Index p = 0; p < std::ssize(pairs); ++p) {
    const auto [i, j] = pairs[p];
    point[first + p] = dot(L[i], L[j], n);
    if (!jacobian) continue;
    const double shrink = -partial(i, j) / (1 - partial(i, j) * partial(i, j));
    for (Index k = 0; k < n; ++k) change[k] = k > j ? shrink * L(i, k) : (k == j) * left(i, j);
    for (Index q = 0; q < std::ssize(pairs); ++q) {
      const auto [a, b] = pairs[q];
      (*jacobian)(first + p, first + q) =
          a == i || b == i ? dot(change.data(), L[a + b - i], n) : 0;
    }
  }
}

void to_partial_correlations(Index n, double* entries) {
  Matrix L = unit_lower(n, entries);
  cholesky(L);
  for (const auto& [i, j] : lower_pairs(n)) {
    *entries++ = L(i, j) / std::sqrt(dot(L[i] + j, L[i] + j, i + 1 - j));
  }
}

}  // namespace ccgarch
