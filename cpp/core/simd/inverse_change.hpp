// How the inverse of Q = L·D·L' moves with Q. Differentiating the factorisation and then the
// inversion gives Q⁻¹·dQ·Q⁻¹ in 2N³ operations, where two matrix products take 3N³.
#pragma once

#include "simd/tiles.hpp"

namespace ccgarch {

template <class Size>
class InverseChange {
 public:
  explicit InverseChange(Size n) : n_(padded(n)), factors_(n), change_(n) {}

  // Takes L, with D⁻¹ on its diagonal, and puts L' above it.
  void set_factors(const TiledMatrix<Size>& factors) {
    for (Index i = 0; i < n_; i += b) {
      for (Index j = 0; j <= i; j += b) {
        Tile<b> L = Tile<b>::load(factors.strip(i, j));
        L.store(factors_.strip(i, j));
        if (j < i) L.store_transposed(factors_.strip(j, i));
      }
    }
  }

  // Turns dQ into Q⁻¹·dQ·Q⁻¹. It is a lower triangle packed by rows, and padded with zeros.
  void surround(const TiledMatrix<Size>& inverse, Pack* dQ) {
    for (Index i = 0; i < n_; i += b) change_factors(dQ, i);
    for (Index j = 0; j < n_; j += b) weigh_changes(inverse, j);
    for (Index j = n_ - b; j >= 0; j -= b) change_inverse(j, dQ);
  }

 private:
  static constexpr Index b = tile_size<Size>;

  // With G = dL·D + ½·L·dD, the change of Q is G·L' + L·G'. This finds a strip of G and its dD, and
  // puts dL' above the diagonal.
  void change_factors(const Pack* dQ, Index i) {
    Pack* G = change_.strip(i);
    const Pack* L = factors_.strip(i);
    for (Index j = 0; j <= i; j += b) {
      Tile<b> rest;
      rest.each([&](Index r, Index c, Pack& x) {
        x = dQ[triangle(std::max(i + r, j + c)) + std::min(i + r, j + c)];
      });
      rest.template add<-1>(G, factors_.strip(j), j);
      rest.template add<-1>(L, change_.strip(j), j);
      rest.store(G + j * b);
      if (j == i) return;
      Pack dLD[b * b];
      rest.template add<-1>(L + j * b, change_.strip(j, j), b);
      rest.store(dLD);
      for (Index e = 0; e < b * b; ++e) G[j * b + e] = 0.5 * (G[j * b + e] + dLD[e]);
      Tile<b>::product(factors_.strip(j, j), dLD, b).store(change_.strip(j, i));
    }
  }

  // Puts a column of Q⁻¹·dL - d(D⁻¹) in the place of G. A pass of its own keeps it in cache.
  void weigh_changes(const TiledMatrix<Size>& inverse, Index j) {
    const Index first = j + b, length = n_ - first;
    const Pack *dL = change_.strip(j, first), *E = factors_.strip(j, j);
    Pack left[b * b];
    Tile<b>::product(E, change_.strip(j, j), b).store(left);
    for (Index i = j; i < n_; i += b) {
      Tile<b> tile = Tile<b>::product(inverse.strip(i, first), dL, length);
      if (i == j) tile.template add<+1>(left, E, b);
      tile.store(change_.strip(i, j));
    }
  }

  // A column of the result, from those after it, by the derivative of Takahashi's recurrence.
  void change_inverse(Index j, Pack* out) {
    const Index first = j + b, length = n_ - first;
    for (Index i = n_ - b; i >= j; i -= b) {
      Tile<b> tile = Tile<b>::load(change_.strip(i, j));
      tile.template add<-1>(change_.strip(i, first), factors_.strip(j, first), length);
      tile.store(change_.strip(i, j));
      tile.store_transposed(change_.strip(j, i));
      tile.each([&](Index r, Index c, Pack x) {
        if (j + c <= i + r) out[triangle(i + r) + j + c] = x;
      });
    }
  }

  Size n_;
  TiledMatrix<Size> factors_, change_;
};

}  // namespace ccgarch
