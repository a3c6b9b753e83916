// Covariance matrices of estimates. The row and column of an unidentified parameter are NaN.
#pragma once

#include "covariance.hpp"
#include "numeric/dense.hpp"
#include "simd/panel.hpp"

namespace ccgarch {

Covariances covariances(const Panel& scores, const Matrix& information);

// G⁻¹ΩG⁻ᵀ, with Ω the sum of the scores' outer products: Nakatani (2010), (5.26).
Matrix sandwich(const GeneralizedInverse& bread, const Panel& scores);

// The inverse of G = [[first, 0], [cross, second]]: Nakatani (2010), (5.27).
GeneralizedInverse two_step_bread(const Matrix& first, const Matrix& cross, const Matrix& second);

}  // namespace ccgarch
