#pragma once

#include "simd/tiles.hpp"

namespace ccgarch {

// Factorises and inverts `lanes` positive definite matrices at once, as Q = L·D·L' with a tile
// for each entry of L and D. Vectors and matrices are padded to whole tiles.
template <class Size>
class SymmetricInverse {
 public:
  explicit SymmetricInverse(Size n) : n_(padded(n)), m_(n) {}

  // Q is a lower triangle packed by rows. Gives y'Q⁻¹y, in N³/3 operations.
  Pack factorize(const Pack* Q, const Pack* y) {
    Pack quadratic{};
    for (Index i = 0; i < n_; i += b) {
      if constexpr (!is_fixed<Size>) {
        for (Index j = 0; j < i; j += b) eliminate(Q, i, j);
      }
      Tile<b> D;
      D.each([&](Index r, Index c, Pack& x) {
        x = Q[triangle(i + std::max(r, c)) + i + std::min(r, c)];
      });
      D.template add<-1>(work_.data(), m_.strip(i), i);
      invert_tile(D, &pivots_[i]);
      D.store(m_.strip(i, i));

      unrolled<b>([&](auto r) { w_[i + r] = y[i + r]; });
      subtract_product(&w_[i], m_.strip(i), w_.data(), i);
      unrolled<b>([&](auto r) {
        Pack solved{};
        unrolled<b>([&](auto c) { solved += D.at[r][c] * w_[i + c]; });
        v_[i + r] = solved;
        quadratic += solved * w_[i + r];
      });
    }
    return quadratic;
  }

  // Turns the factors into Q⁻¹, last column first (Takahashi's recurrence), in 2N³/3 operations.
  void invert() {
    for (Index j = n_ - 2 * b; j >= 0; j -= b) {
      const Index first = j + b, length = n_ - first;
      for (Index i = first; i < n_; i += b) {
        Tile<b>::load(m_.strip(i, j)).store_transposed(&work_[(i - first) * b]);
      }
      subtract_product(&v_[j], work_.data(), &v_[first], length);
      for (Index i = first; i < n_; i += b) {
        Tile<b> P;
        P.template add<-1>(m_.strip(i, first), work_.data(), length);
        P.store(m_.strip(i, j));
        P.store_transposed(m_.strip(j, i));
      }
      Pack* diagonal = m_.strip(j, j);
      Tile<b> P = Tile<b>::load(diagonal);
      P.template add<-1>(m_.strip(j, first), work_.data(), length);
      P.each([&](Index r, Index c, Pack x) {
        if (c <= r) diagonal[c * b + r] = diagonal[r * b + c] = x;
      });
    }
  }

  // Their product is |Q|, and all are positive if Q is positive definite.
  Pack pivot(Index i) const { return pivots_[i]; }
  // Before invert(): L, with D⁻¹ on its diagonal.
  const TiledMatrix<Size>& factors() const { return m_; }
  // After invert(): Q⁻¹ and Q⁻¹y.
  const TiledMatrix<Size>& inverse() const { return m_; }
  const Pack* solution() const { return v_.data(); }

 private:
  static constexpr Index b = tile_size<Size>;

  // Tile (i, j) of L, and of L·D in the work strip.
  void eliminate(const Pack* Q, Index i, Index j) {
    Tile<b> LD;
    LD.each([&](Index r, Index c, Pack& x) { x = Q[triangle(i + r) + j + c]; });
    LD.template add<-1>(work_.data(), m_.strip(j), j);
    LD.store(&work_[j * b]);
    Tile<b>::product(&work_[j * b], m_.strip(j, j), b).store(m_.strip(i, j));
  }

  // The symmetric sweep of each pivot in turn, which needs no square roots.
  [[gnu::always_inline]] static void invert_tile(Tile<b>& D, Pack* pivots) {
    const auto lower = [&](Index r, Index c) -> Pack& { return r < c ? D.at[c][r] : D.at[r][c]; };
    unrolled<b>([&](auto k) {
      pivots[k] = D.at[k][k];
      const Pack reciprocal = 1 / D.at[k][k];
      D.each([&](Index r, Index c, Pack& x) {
        if (c <= r && r != k && c != k) x -= lower(r, k) * lower(c, k) * reciprocal;
      });
      unrolled<b>([&](auto r) { lower(r, k) = r == k ? -reciprocal : lower(r, k) * reciprocal; });
    });
    D.each([&](Index r, Index c, Pack& x) { x = c <= r ? -x : D.at[c][r]; });
  }

  // out -= strip·x
  [[gnu::always_inline]] static void subtract_product(Pack* out, const Pack* strip, const Pack* x,
                                                      Index length) {
    Pack rest[b];
    unrolled<b>([&](auto r) { rest[r] = out[r]; });
    for (Index k = 0; k < length; ++k) {
      unrolled<b>([&](auto r) { rest[r] -= strip[k * b + r] * x[k]; });
    }
    unrolled<b>([&](auto r) { out[r] = rest[r]; });
  }

  Size n_;
  TiledMatrix<Size> m_;  // L with D⁻¹ on its diagonal, and then Q⁻¹
  Scratch<Size> pivots_ = scratch(n_), w_ = scratch(n_), v_ = scratch(n_);
  Packs work_ = Packs(is_fixed<Size> ? 0 : b * n_);
};

}  // namespace ccgarch
