// A correlation matrix's lower triangle, by columns, and its partial correlations: entry (i, j)
// given the series before j. Any values in (-1, 1) give a positive definite matrix (Lewandowski,
// Kurowicka and Joe, 2009).
#pragma once

#include "numeric/matrix.hpp"

namespace ccgarch {

// The rows and columns of the strict lower triangle, by columns.
Pairs lower_pairs(Index n);
// The lower triangle of the matrix with these entries and a unit diagonal.
Matrix unit_lower(Index n, const double* entries);

// In place, at `first` in `point`. Unless it is null, that block of `jacobian` gets ∂ρ'/∂partial.
void from_partial_correlations(Index n, Index first, Vector& point, Matrix* jacobian);
void to_partial_correlations(Index n, double* entries);

}  // namespace ccgarch
