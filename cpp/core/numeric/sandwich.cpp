#include "numeric/sandwich.hpp"

#include <algorithm>
#include <limits>

#include "numeric/interrupt.hpp"
#include "numeric/parallel.hpp"
#include "simd/dots.hpp"

namespace ccgarch {
namespace {

Matrix plain_covariance(GeneralizedInverse inverse) {
  Matrix& covariance = inverse.matrix;
  for (Index p : inverse.unidentified) {
    for (Index q = 0; q < covariance.rows(); ++q) {
      covariance(p, q) = covariance(q, p) = std::numeric_limits<double>::quiet_NaN();
    }
  }
  return std::move(covariance);
}

}  // namespace

// Squaring each date's influence G⁻¹s_t keeps the result positive semi-definite, and costs little
// where G is block diagonal.
Matrix sandwich(const GeneralizedInverse& bread, const Panel& scores) {
  Panel influence(scores.columns(), scores.steps());
  const auto operations = static_cast<double>(8 * scores.columns() * scores.steps() * lanes);
  parallel_for(scores.columns(), operations, [&](Index p) {
    poll_interrupt();
    Vector weights;
    std::vector<const Pack*> terms;
    for (Index q = 0; q < scores.columns(); ++q) {
      if (bread.matrix(p, q) == 0) continue;
      weights.push_back(bread.matrix(p, q));
      terms.push_back(scores[q]);
    }
    combine(weights.data(), terms, scores.steps(), influence[p]);
  });
  return plain_covariance({gram(influence), bread.unidentified});
}

Covariances covariances(const Panel& scores, const Matrix& information) {
  GeneralizedInverse bread = generalized_inverse(information);
  Matrix robust = sandwich(bread, scores);
  return {plain_covariance(std::move(bread)), plain_covariance(generalized_inverse(gram(scores))),
          std::move(robust)};
}

Covariances covariances(const Matrix& scores, const Matrix& information) {
  return covariances(Fold(scores.rows()).pack(scores), information);
}

GeneralizedInverse two_step_bread(const Matrix& first, const Matrix& cross, const Matrix& second) {
  const Index k = first.rows(), m = second.rows();
  const GeneralizedInverse top = generalized_inverse(first), bottom = generalized_inverse(second);
  GeneralizedInverse bread{Matrix(k + m, k + m), top.unidentified};
  for (Index a : bottom.unidentified) bread.unidentified.push_back(k + a);
  for (Index p = 0; p < k; ++p) {
    std::copy_n(top.matrix[p], k, bread.matrix[p]);
    for (Index b = 0; b < m; ++b) {
      const double carried = dot(cross[b], top.matrix[p], k);
      if (carried == 0) continue;
      for (Index a = 0; a < m; ++a) bread.matrix(k + a, p) -= bottom.matrix(a, b) * carried;
    }
  }
  for (Index a = 0; a < m; ++a) std::copy_n(bottom.matrix[a], m, bread.matrix[k + a] + k);
  return bread;
}

}  // namespace ccgarch
