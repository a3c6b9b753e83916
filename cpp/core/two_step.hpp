// The covariance of a two-step estimator: variances first with R = I, then correlations.
#pragma once

#include "variance.hpp"

namespace ccgarch {

// What the sandwich needs to know of a correlation model with m parameters.
struct SecondStage {
  Matrix scores;       // T×m
  Matrix information;  // m×m
  // T×N for each parameter. Its cross information with θ is Σ_t weights_t'·∂ln h_t/∂θ'.
  std::vector<Matrix> log_h_weights;
};

// G⁻¹ΩG⁻ᵀ for (θ, φ): Nakatani (2010), (5.26) to (5.28).
Matrix two_step_covariance(const Matrix& eps, const Terms& terms, const Vector& theta,
                           const SecondStage& second);

}  // namespace ccgarch
