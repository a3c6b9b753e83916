#pragma once

#include "numeric/newton.hpp"

namespace ccgarch {

// minimize() over φ ≥ 0 with Σφ < 1, for an objective that has no Hessian.
Minimum minimize_on_simplex(Objective& objective, Matrix starts);

// Each parameter leaves at least this share of the room that the earlier ones left it.
inline constexpr double least_room = 1e-6;

}  // namespace ccgarch
