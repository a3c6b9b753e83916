#pragma once

#include "correlations/density.hpp"
#include "simd/inverse_change.hpp"

namespace ccgarch {

// The expected information of one step, Nakatani (2010), (5.21) and (5.22), without their
// Kronecker products.
//
// With Δ = diag(dq/q), the change of P in Q's scale is Ḋ = dQ - ½·(ΔQ + QΔ). Its information with
// any other change (dQ*, d ln h*) is <M, dQ*> + r'·d ln h*, where
//   r = ½·diag(Q⁻¹Ḋ)  and  M = ½·Q⁻¹ḊQ⁻¹ - diag(r/q).
template <class Size>
class StepInformation {
 public:
  StepInformation(Size n, Density<Size>& density) : n_(n), density_(density), inverse_change_(n) {}

  // Takes the place of the density's own, and prepares the calls below.
  const Pack* differentiate() {
    inverse_change_.set_factors(density_.factors());
    return density_.differentiate();
  }

  // Writes M and r for the change dQ. Both are zero where the mask is. M has padded(n) rows, and
  // those beyond n must be zero.
  void weigh(const Pack* dQ, Pack mask, Pack* M, Pack* r) {
    for (Index i = 0; i < n_; ++i) {
      half_delta_[i] = dQ[triangle(i) + i] * density_.inverse_q(i) / 2;
      Pack *row = M + triangle(i), own{};
      for (Index j = 0; j < i; ++j) {
        row[j] = mask * change(dQ, i, j);
        own += row[j] * density_.precision()(i, j);
        r[j] += row[j] * density_.precision()(i, j);
      }
      row[i] = Pack{};  // a correlation matrix keeps its diagonal
      r[i] = own;
    }
    inverse_change_.surround(density_.precision(), M);
    for (Index i = 0; i < n_; ++i) {
      r[i] /= 2;
      M[triangle(i) + i] = M[triangle(i) + i] / 2 - r[i] * density_.inverse_q(i);
    }
  }

  // From the normal's M and r to those of the density's law.
  void apply_law(Pack* M, Pack* r) const {
    const Law& law = density_.law();
    Pack tau{};
    for (Index i = 0; i < n_; ++i) tau += 2 * r[i];
    add_volume(law.share, -law.volume * tau, M, r);
  }

  // Writes M and r for a change of η.
  void weigh_tail(Pack mask, Pack* M, Pack* r) const {
    std::fill_n(M, Index{triangle(n_)}, Pack{});
    std::fill_n(r, Index{n_}, Pack{});
    add_volume(1, density_.law().with_tail * mask, M, r);
  }

  // Ḋ_ij for j < i, where dQ is the last change weighed.
  Pack change(const Pack* dQ, Index i, Index j) const {
    const Index e = triangle(i) + j;
    return dQ[e] - (half_delta_[i] + half_delta_[j]) * density_.matrix()[e];
  }

 private:
  // Scales M and r, and adds a multiple of the weights that give the change of ln|H|.
  void add_volume(double scale, Pack multiple, Pack* M, Pack* r) const {
    for (Index i = 0, e = 0; i < n_; ++i, ++e) {
      for (Index j = 0; j < i; ++j, ++e) {
        M[e] = scale * M[e] + 2 * multiple * density_.precision()(i, j);
      }
      M[e] = scale * M[e] + multiple * (density_.precision()(i, i) - density_.inverse_q(i));
      r[i] = scale * r[i] + multiple;
    }
  }

  Size n_;
  Density<Size>& density_;
  InverseChange<Size> inverse_change_;
  Scratch<Size> half_delta_ = scratch(n_);
};

}  // namespace ccgarch
