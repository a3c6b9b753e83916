#pragma once

#include "correlation/density.hpp"

namespace ccgarch {

// The score and expected information of one step, Nakatani (2010), (5.18), (5.21) and (5.22),
// without their Kronecker products.
//
// With Δ = diag(dq/q), the change of P in Q's scale is Ḋ = dQ - ½·(ΔQ + QΔ). Its information with
// any other change (dQ*, d ln h*) is <M, dQ*> + r'·d ln h*, where
//   r = ½·diag(Q⁻¹Ḋ)  and  M = ½·Q⁻¹ḊQ⁻¹ - diag(r/q).
template <class Size>
class StepInformation {
 public:
  explicit StepInformation(Size n) : n_(n), density_(n) {}

  // The caller writes Q here.
  Pack* matrix() { return Q_.data(); }

  void factorize(const Panel& z, Index step) {
    std::ranges::copy(Q_, density_.matrix());
    density_.template add<true>(z, step);
    density_.precision([&](Index i, Index j, Pack x) {
      precision_[i * n_ + j] = precision_[j * n_ + i] = x;
      density_.matrix()[triangle(i) + j] = density_.slope(i, j, x);
    });
  }

  // Writes M and r for the change dQ. Both are zero where the mask is.
  void weigh(const Pack* dQ, Pack mask, Pack* M, Pack* r) {
    for (Index i = 0; i < n_; ++i) {
      half_delta_[i] = dQ[triangle(i) + i] * density_.inverse_q(i) / 2;
      for (Index j = 0, e = triangle(i); j <= i; ++j, ++e) {
        const Pack change = mask * (dQ[e] - (half_delta_[i] + half_delta_[j]) * Q_[e]);
        change_[i * n_ + j] = change_[j * n_ + i] = change;
      }
    }
    const auto precision = rows_of(precision_.data(), n_);
    square_dots<Part::full>(n_, precision, rows_of(change_.data(), n_),
                            [&](Index i, Index j, Pack x) { product_[i * n_ + j] = x; });
    square_dots<Part::lower>(n_, rows_of(product_.data(), n_), precision,
                             [&](Index i, Index j, Pack x) { M[triangle(i) + j] = x; });
    for (Index i = 0; i < n_; ++i) {
      r[i] = product_[i * n_ + i] / 2;
      M[triangle(i) + i] = M[triangle(i) + i] / 2 - r[i] * density_.inverse_q(i);
    }
  }

  // The weights of dQ in dℓ.
  const Pack* slope() { return density_.matrix(); }
  // Ḋ_ij of the last change weighed.
  Pack change(Index i, Index j) const { return change_[i * n_ + j]; }
  const NormalDensity<Size>& density() const { return density_; }

 private:
  Size n_;
  NormalDensity<Size> density_;
  decltype(scratch(triangle(n_))) Q_ = scratch(triangle(n_));
  decltype(scratch(square(n_))) precision_ = scratch(square(n_)), change_ = precision_,
                                product_ = precision_;
  Scratch<Size> half_delta_ = scratch(n_);
};

}  // namespace ccgarch
