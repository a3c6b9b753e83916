#pragma once

#include "numeric/newton.hpp"

namespace ccgarch {

// minimize() over φ ≥ 0 with weights'φ < 1, and over further parameters in the box `rest`, for an
// objective that has no Hessian.
Minimum minimize_on_simplex(Objective& objective, Matrix starts, const Vector& weights, Box rest);

// Each parameter leaves at least this share of the room that the earlier ones left it.
inline constexpr double least_room = 1e-6;

}  // namespace ccgarch
