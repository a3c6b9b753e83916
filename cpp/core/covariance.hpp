// The covariance of any quasi-maximum-likelihood estimate. An unidentified parameter's row and
// column are NaN.
#pragma once

#include "numeric/matrix.hpp"

namespace ccgarch {

struct Covariances {
  Matrix inverse_information, inverse_outer_product, robust;
};

// `scores` has a row for each date.
Covariances covariances(const Matrix& scores, const Matrix& information);

}  // namespace ccgarch
