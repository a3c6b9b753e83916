// The one-sided score test of one more regressor in a series' variance equation.
//
// The equation is fitted without it, under a Student t whose bounded score no outlier can swamp.
// That is valid under any law, since a wrong one only rescales h. With u_t the surprise and c_t
// what the regressor would add to ln h_t, less its regression on the equation's own slopes,
// Σ u_t·c_t is centred under the null even if other parameters lie on their bounds.
#pragma once

#include "variance/single.hpp"

namespace ccgarch {

// A series' equation under the null, for residuals of unit mean square. It also gets a slow average
// of the series' own squares, or two series whose levels drift alike by chance would seem linked.
class NullEquation {
 public:
  // The first regressor is the constant, and the next `own` are the series' own squares.
  NullEquation(const DateLayout& date_layout, const Pack* eps, const Columns& regressors, Index own,
               Index lags);

  // False if the search failed, or the series has too few distinct values to have a variance.
  bool usable() const { return usable_; }
  // That of a regressor, for the h that is the variance of ε.
  double coefficient(Index p) const { return point_[p] * equation_.mean_square(); }
  double memory() const { return point_.back(); }
  const Pack* surprises() const { return surprises_.data(); }
  // Orthonormal, and spanning the slopes of ln h.
  const std::vector<Packs>& basis() const { return basis_; }
  // Writes c.
  void direction(const Pack* regressor, Pack* out) const;
  // Takes from c some of what it shares with the direction of a rival, so that it gets little
  // credit for a link that the equation lacks.
  void set_apart(const Pack* rival, Pack* c) const;

 private:
  void remove_own_slopes(Pack* x) const;

  const DateLayout& date_layout_;
  Packs level_;
  SingleEquation equation_;
  Vector point_;
  bool usable_;
  std::vector<Packs> basis_;
  Packs surprises_;
};

// Standard normal under the null, for a direction c and surprises u. `estimation` is what the
// estimates of other equations add to each date's share of the score, if anything.
double link_statistic(const DateLayout& date_layout, const Pack* c, const Pack* u,
                      const Pack* estimation);

}  // namespace ccgarch
