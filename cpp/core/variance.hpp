// The variance equation, h_t = a + Σ A_j·ε²_{t-j} + Σ B_j·h_{t-j}: what the core offers of it.
// Residuals `eps` are T×N, and the pre-sample ε² and h are the column means of ε².
#pragma once

#include <algorithm>
#include <utility>

#include "numeric/matrix.hpp"
#include "numeric/newton.hpp"

namespace ccgarch {

// One coefficient: the variance that it moves, and the entry that it multiplies of
// x_t, which is 1 and then, for each lag in turn, each source's N values. A list of terms is a
// model, and fixes the order of its parameters θ.
struct Term {
  Index equation, regressor;
};
using Terms = std::vector<Term>;

// ε², h, and ε² where ε is negative or positive. Before the sample the last two are half of ε².
enum class Source { square, variance, fall, rise };
inline constexpr Index sources = 4, most_lags = 20;

// An entry of x_t, for n series. The constant counts as a square at lag 0.
struct Regressor {
  Regressor(Index place, Index n)
      : source(place ? Source((place - 1) / n % sources) : Source::square),
        lag(place ? (place - 1) / (sources * n) + 1 : 0),
        series(place ? (place - 1) % n : 0) {}

  Source source;
  Index lag, series;
};

inline Index regressor_at(Source source, Index lag, Index series, Index n) {
  return 1 + ((lag - 1) * sources + static_cast<Index>(source)) * n + series;
}

// At least 1.
inline Index longest_lag(const Terms& terms, Index n) {
  Index longest = 1;
  for (const Term& term : terms) longest = std::max(longest, Regressor(term.regressor, n).lag);
  return longest;
}

// The least a_i that a search tries, for residuals of unit mean square.
inline constexpr double least_intercept = 1e-12;

Matrix filter_variances(const Matrix& eps, const Terms& terms, const Vector& theta);

// ∂h_{i,t}/∂θ_p along the given h, for the listed series i and parameters p. Row t holds one run
// of parameters for each series.
Matrix variance_derivatives(const Matrix& eps, const Terms& terms, const Vector& theta,
                            const Matrix& h, const Indices& series, const Indices& parameters);

// One univariate GARCH(1,1) fit for each series. Each row of `starts` holds (a, A, B) for every
// series in turn; or with leverage four values, A for a rise and the last for a fall.
std::vector<Minimum> fit_garch11(const Matrix& eps, const Matrix& starts);

// Each equation by itself, where B is diagonal. Each point is zero but for its equation's terms.
std::vector<Minimum> fit_equations(const Matrix& eps, const Terms& terms, const Matrix& starts);

// The statistic of `link_score.hpp` for each candidate, or NaN if the equation cannot be fitted.
// That has these regressors, the first of them 1 and the next `own` its squares, and `lags` of h.
Vector link_statistics(const Vector& eps, const Matrix& regressors, Index own, Index lags,
                       const Matrix& candidates);

// h and ε from standardised innovations z. A new path starts from x_t = `state` every `length`
// rows.
std::pair<Matrix, Matrix> simulate_variances(const Matrix& z, const Terms& terms,
                                             const Vector& theta, const Vector& state,
                                             Index length);

// h for further residuals, from x_t = `state`. No row depends on a later one, even by rounding.
Matrix continue_variances(const Matrix& eps, const Terms& terms, const Vector& theta,
                          const Vector& state);

}  // namespace ccgarch
