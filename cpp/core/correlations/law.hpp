// The law of the innovations: Student's t with unit variances and ν = 1/η degrees of freedom,
// which at η = 0 is the normal.
//
// With m = z'P⁻¹z, the log-density is constant - ½·ln|P| - ½·distance(m).
#pragma once

#include "simd/elementary.hpp"

namespace ccgarch {

class Law {
 public:
  Law() = default;
  Law(Index series, double eta);

  bool is_normal() const { return nu_ == HUGE_VAL; }
  // What the constant exceeds the normal's by.
  double constant() const { return constant_; }
  Pack base(Pack m) const { return 1 + m * (1 / (nu_ - 2)); }
  double power() const { return nu_ + n_; }
  Pack distance(Pack m) const { return power() * logarithm(base(m)); }
  // The derivative of the distance.
  Pack weight(Pack m) const { return (nu_ + n_) / (nu_ - 2 + m); }
  // The log-density's derivative in η.
  Pack score(Pack m, Pack distance, Pack weight) const {
    return -nu_ * nu_ * (slope_ - distance * (0.5 / (nu_ + n_)) + weight * m * (0.5 / (nu_ - 2)));
  }

  // With τ the change of ln|H|, the information of two changes of H is `share` of the normal's,
  // less `volume`·τ·τ*. That of a change with η is `with_tail`·τ, and that of η alone is `tail`.
  double share = 1, volume = 0, with_tail = 0, tail = 0;

 private:
  double n_ = 0, nu_ = HUGE_VAL, constant_ = 0, slope_ = 0;
};

}  // namespace ccgarch
