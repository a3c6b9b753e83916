// The derivative D_p of H_t in each coordinate, carried forwards, and the sums that need it.
#pragma once

#include "bekk/filter.hpp"

namespace ccgarch::bekk {

struct TangentSums {
  Matrix information;  // under the normal: Σ_t ½·tr(H⁻¹·D_p·H⁻¹·D_q), as a lower triangle
  Panel traces;        // tr(H⁻¹·D_p), which Student's t needs besides
  Panel scores;
};

// These take a filter that has run. The first chooses between the other two.
TangentSums tangents(const Filter& filter);
TangentSums full_tangents(const Filter& filter);
TangentSums diagonal_tangents(const Filter& filter);

// Entry (i, j) of a matrix adds e_i·x' + x·e_i' to its own D at the next date. Writes x for each
// column j of each matrix in turn.
void write_pushes(const Filter& filter, Index step, Pack* out);

// H⁻¹ by rows, which is zero on the padding.
void write_precision(const Filter& filter, Index step, Pack* out);

}  // namespace ccgarch::bekk
