// Two series that share one stochastic log-variance, h_t = ρ·h_{t-1} + σ·u_t, with scales s1 and s2
// and correlation r: the null of Chen, Kobayashi and McAleer (2017). `y` is T×2.
//
// A `point` is (atanh ρ, ln σ), and then (ln s1, ln s2, atanh r) unless those are all 0.
#pragma once

#include "numeric/newton.hpp"

namespace ccgarch {

// The log-likelihood, and each date's scores of λ, ψ, ω, ρ, σ, ln s1, ln s2 and r. It is not
// finite where the grid would need over 2,001 nodes.
std::pair<double, Matrix> comovement_scores(const Matrix& y, const Vector& point);

Minimum fit_comovement(const Matrix& y, const Matrix& starts, const Vector& lower,
                       const Vector& upper);

}  // namespace ccgarch
