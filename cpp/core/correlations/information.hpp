#pragma once

#include "correlations/density.hpp"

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
  StepInformation(Size n, Density<Size>& density) : n_(n), density_(density), change_(n) {}

  // Writes M and r for the change dQ, at a density that has been differentiated. Both are zero
  // where the mask is. M has room for padded(n) rows.
  void weigh(const Pack* dQ, Pack mask, Pack* M, Pack* r) {
    const Pack* Q = density_.matrix();
    for (Index i = 0; i < n_; ++i) {
      half_delta_[i] = dQ[triangle(i) + i] * density_.inverse_q(i) / 2;
      for (Index j = 0, e = triangle(i); j <= i; ++j, ++e) {
        const Pack change = dQ[e] - (half_delta_[i] + half_delta_[j]) * Q[e];
        change_(i, j) = change_(j, i) = mask * change;
      }
    }
    for (Index first = 0; first < padded(n_); first += band) {
      multiply_band(first, std::min<Index>(first + band, padded(n_)), M);
      for (Index i = first; i < std::min<Index>(first + band, n_); ++i) {
        r[i] = product(i - i % b - first)[i * b + i % b] / 2;
        M[triangle(i) + i] = M[triangle(i) + i] / 2 - r[i] * density_.inverse_q(i);
      }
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

  // Ḋ_ij of the last change weighed.
  Pack change(Index i, Index j) const { return change_(i, j); }

 private:
  static constexpr Index b = tile_size<Size>;
  static constexpr Index band = is_fixed<Size> ? b : 6 * b;  // rows that stay in cache together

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

  Pack* product(Index row) { return product_.data() + row * padded(n_); }

  // These rows of Q⁻¹Ḋ, and of the lower triangle of Q⁻¹ḊQ⁻¹.
  void multiply_band(Index first, Index last, Pack* M) {
    const TiledMatrix<Size>& precision = density_.precision();
    for (Index j = 0; j < padded(n_); j += b) {
      for (Index i = first; i < last; i += b) {
        Tile<b> tile;
        tile.template add<+1>(precision.strip(i), change_.strip(j), n_);
        tile.store(product(i - first) + j * b);
      }
    }
    for (Index j = 0; j < last; j += b) {
      for (Index i = std::max(first, j); i < last; i += b) {
        Tile<b> tile;
        tile.template add<+1>(product(i - first), precision.strip(j), n_);
        tile.each([&](Index p, Index q, Pack x) {
          if (q <= p || j < i) M[triangle(i + p) + j + q] = x;
        });
      }
    }
  }

  Size n_;
  Density<Size>& density_;
  TiledMatrix<Size> change_;
  Packs product_ = Packs(band * padded(n_));
  Scratch<Size> half_delta_ = scratch(n_);
};

}  // namespace ccgarch
