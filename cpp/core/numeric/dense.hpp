// Linear algebra on one matrix at a time: the optimiser's systems and the sandwich's bread.
#pragma once

#include "numeric/matrix.hpp"

namespace ccgarch {

double dot(const double* x, const double* y, Index length);

Matrix transpose(const Matrix& x);
// x·y'
Matrix times_transpose(const Matrix& x, const Matrix& y);
Matrix power(Matrix x, Index exponent);

// Overwrites the lower triangle with its Cholesky factor. False unless positive definite.
bool cholesky(Matrix& x);
// Overwrites b with (LL')⁻¹b.
void cholesky_solve(const Matrix& factor, Vector& b);
Matrix cholesky_inverse(const Matrix& factor);

// A generalised inverse of an information matrix. Its entries mean something only for the
// identified parameters: those that take no part in any direction of zero information.
struct GeneralizedInverse {
  Matrix matrix;
  Indices unidentified;
};
GeneralizedInverse generalized_inverse(const Matrix& information);

}  // namespace ccgarch
