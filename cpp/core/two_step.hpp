// The covariance of a two-step estimator: variances first with R = I, then correlations.
#pragma once

#include "variance.hpp"

namespace ccgarch {

// What the sandwich needs to know of a correlation model with m parameters.
struct SecondStage {
  Matrix scores;       // T×m
  Matrix information;  // m×m
  // T×N for each parameter. Its cross information with θ is Σ_t weights_t'·∂ln h_t/∂θ',
  // or zero if the matrix is empty.
  std::vector<Matrix> log_h_weights;
};

// G⁻¹ΩG⁻ᵀ for (θ, φ): Nakatani (2010), (5.26) to (5.28).
Matrix two_step_covariance(const Matrix& eps, const Terms& terms, const Vector& theta,
                           const SecondStage& second);

// The same from each stage's derivatives: the scores of θ and then φ, T×(k+m), the information of
// θ, the m×k cross information, and the information of φ.
Matrix two_step_sandwich(const Matrix& scores, const Matrix& first, const Matrix& cross,
                         const Matrix& second);

}  // namespace ccgarch
