// The ARCH(∞) weights Ψ_k of a variance equation, at lags that thin out as they grow.
//
// A matrix is carried with its derivatives: each of its entries, taken by columns, is a row that
// holds the value and then the derivative in each direction.
#pragma once

#include "numeric/matrix.hpp"

namespace ccgarch {

// The states (Ψ_k; Ψ_{k-1}; ...), each up to a factor, ordered by column, lag and row. `news` has
// A's entries by lag, column and row, and `transition` is B's companion matrix, of this `radius`.
// The lags run from 2 to 2·each_octave past A's last. Then come each_octave in each doubling,
// and last those `extra_steps` past A's last.
Matrix weight_states(const Matrix& news, Index series, Index width, const Matrix& transition,
                     Index size, double radius, Index each_octave, const Indices& extra_steps);

}  // namespace ccgarch
