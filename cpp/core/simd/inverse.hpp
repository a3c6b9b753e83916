// Inverts `lanes` positive definite matrices at once by the sweep operator (Goodnight, 1979).
//
// Symmetric matrices are lower triangles packed by rows, and are padded to whole tiles. They are
// swept on a band of rows at a time. With U the band's columns outside it, E the inverse of its
// corner and W = U·E, a sweep takes W·U' from the rest of the matrix, and leaves W and -E in the
// band. After the last, the matrix is -Q⁻¹. Every product is as long as a band is wide, which keeps
// the loops regular and the work in one triangle.
#pragma once

#include <algorithm>

#include "simd/tiles.hpp"

namespace ccgarch {

// How much is asked of an inverse. Each includes those before it.
enum class Need {
  distance,  // y'Q⁻¹y and the pivots, in N³/3 operations
  inverse,   // Q⁻¹ and Q⁻¹y, in N³
  changes    // Q⁻¹·dQ·Q⁻¹, in 2N³ more for each dQ
};

template <class Size>
class SymmetricInverse {
 public:
  SymmetricInverse(Size n, Need need) : size_(n), n_(padded(n)), need_(need) {}

  // The caller writes Q here.
  Pack* matrix() { return swept_.data(); }

  // Spends that matrix, and gives y'Q⁻¹y.
  Pack factorize(const Pack* y) {
    for (Index i = 0; i < size_; ++i) solution_[i] = y[i];
    for (Index i = size_; i < n_; ++i) {
      solution_[i] = Pack{};
      for (Index j = 0; j <= i; ++j) swept_[triangle(i) + j] = broadcast(i == j);
    }
    Pack distance{};
    each_band([&](const Band& band) {
      invert_corner(band);
      distance += solve_corner(band);
      if constexpr (!is_fixed<Size>) sweep(band);
    });
    return distance;
  }

  // Their product is |Q|, and all are positive if Q is positive definite.
  Pack pivot(Index i) const { return pivots_[i]; }
  // Q⁻¹, for j ≤ i.
  Pack inverse(Index i, Index j) const { return -swept_[triangle(i) + j]; }
  // Q⁻¹y
  const Pack* solution() const { return solution_.data(); }

  // Turns dQ, whose padding must be zero, into Q⁻¹·dQ·Q⁻¹ by differentiating each sweep.
  void surround(Pack* dQ) {
    each_band([&](const Band& band) {
      Pack corner[width * width];
      for (Index r = 0; r < band.size; ++r) {
        for (Index c = 0; c <= r; ++c) {
          corner[in_strips(r, c)] = corner[in_strips(c, r)] = dQ[band.entry(r, c)];
        }
      }
      surround_corner(band, corner, dQ);
      if constexpr (!is_fixed<Size>) sweep_change(band, corner, dQ);
    });
  }

 private:
  static constexpr Index b = tile_size<Size>, width = is_fixed<Size> ? b : 2 * b;

  struct Band {
    Index first, size;
    Pack *E, *W;  // in strips of `width` columns

    Index entry(Index r, Index c) const { return triangle(first + r) + first + c; }
  };

  static constexpr Index in_strips(Index r, Index c) { return (r - r % b) * width + c * b + r % b; }

  template <class Visit>
  void each_band(Visit visit) {
    for (Index first = 0; first < n_; first += width) {
      const Index kept = need_ == Need::changes ? first : 0;
      visit(Band{first, std::min<Index>(width, n_ - first), E_.data() + kept * width,
                 W_.data() + kept * n_});
    }
  }

  // Visits the tiles before `end` and outside the band. A distance needs only those after it.
  template <class Visit>
  void each_outside(const Band& band, Index end, Visit visit) const {
    const Index before = need_ == Need::distance ? 0 : std::min(band.first, end);
    for (Index i = 0; i < before; i += b) visit(i);
    for (Index i = band.first + band.size; i < end; i += b) visit(i);
  }

  // Sweeps one pivot at a time, which needs no square roots.
  void invert_corner(const Band& band) {
    Tile<width> C;
    C.each([&](Index r, Index c, Pack& x) {
      if (c <= r) x = r < band.size ? swept_[band.entry(r, c)] : broadcast(r == c);
    });
    unrolled<width>([&](auto k) {
      if (k < band.size) pivots_[band.first + k] = C.at[k][k];
      sweep_pivot(C, k);
    });
    C.each([&](Index r, Index c, Pack x) {
      if (c <= r) band.E[in_strips(r, c)] = band.E[in_strips(c, r)] = -x;
      if (c <= r && r < band.size) swept_[band.entry(r, c)] = x;
    });
  }

  [[gnu::always_inline]] static void sweep_pivot(Tile<width>& C, Index k) {
    const Pack reciprocal = 1 / C.at[k][k];
    Pack column[width];
    for (Index r = 0; r < width; ++r) column[r] = r < k ? C.at[k][r] : C.at[r][k];
#pragma GCC unroll 8
    for (Index r = 0; r < width; ++r) {
      const Pack scaled = r == k ? -reciprocal : column[r] * reciprocal;
      for (Index c = 0; c <= r; ++c) C.at[r][c] -= r != k && c != k ? scaled * column[c] : Pack{};
      (r < k ? C.at[k][r] : C.at[r][k]) = scaled;
    }
  }

  // Gives the band's share of the distance.
  Pack solve_corner(const Band& band) {
    Pack *y = &solution_[band.first], distance{};
    for (Index c = 0; c < width; ++c) unsolved_[c] = c < band.size ? y[c] : Pack{};
#pragma GCC unroll 8
    for (Index r = 0; r < width; ++r) {
      Pack solved{};
      for (Index c = 0; c < width; ++c) solved += band.E[in_strips(r, c)] * unsolved_[c];
      if (r < band.size) y[r] = solved;
      distance += solved * unsolved_[r];
    }
    return distance;
  }

  void sweep(const Band& band) {
    each_outside(band, n_, [&](Index i) {
      Pack *U = &U_[i * width], *W = band.W + i * width;
      gather(band, swept_.data(), i, U);
      for (Index c = 0; c < band.size; c += b) {
        Tile<b> tile = Tile<b>::product(U, band.E + c * width, band.size);
        tile.store(W + c * b);
        if (need_ != Need::distance) tile.store(swept_.data(), i, band.first + c);
      }
      Pack* y = &solution_[i];
      Pack taken[b]{};
      for (Index c = 0; c < band.size; ++c) {
        unrolled<b>([&](auto r) { taken[r] += W[c * b + r] * unsolved_[c]; });
      }
      unrolled<b>([&](auto r) { y[r] -= taken[r]; });
    });
    take_from_rest(band, swept_.data(),
                   [W = band.W, U = U_.data(), size = band.size](Index i, Index j) {
                     return Tile<b>::product(W + i * width, U + j * width, size);
                   });
  }

  // The change of -E is E·dC·E, where dC is that of the corner.
  static void surround_corner(const Band& band, const Pack* dC, Pack* dQ) {
    Pack left[b * width];
    for (Index i = 0; i < band.size; i += b) {
      for (Index j = 0; j < band.size; j += b) {
        Tile<b>::product(band.E + i * width, dC + j * width, band.size).store(left + j * b);
      }
      for (Index j = 0; j <= i; j += b) {
        Tile<b>::product(left, band.E + j * width, band.size).each([&](Index r, Index c, Pack x) {
          if (j + c <= i + r) dQ[band.entry(i + r, j + c)] = x;
        });
      }
    }
  }

  // With G = dU - ½·W·dC, the change of W·U' is W·G' + G·W'. That of W is (dU - W·dC)·E.
  void sweep_change(const Band& band, const Pack* dC, Pack* dQ) {
    each_outside(band, n_, [&](Index i) {
      Pack *G = &U_[i * width], left[b * width];
      gather(band, dQ, i, G);
      for (Index j = 0; j < band.size; j += b) {
        Tile<b> tile = Tile<b>::product(band.W + i * width, dC + j * width, band.size);
        tile.each([&](Index r, Index c, Pack x) {
          const Index e = (j + c) * b + r;
          left[e] = G[e] - x;
          G[e] -= 0.5 * x;
        });
      }
      for (Index j = 0; j < band.size; j += b) {
        Tile<b>::product(left, band.E + j * width, band.size).store(dQ, i, band.first + j);
      }
    });
    take_from_rest(band, dQ, [W = band.W, G = U_.data(), size = band.size](Index i, Index j) {
      Tile<b> tile = Tile<b>::product(W + i * width, G + j * width, size);
      tile.template add<1>(G + i * width, W + j * width, size);
      return tile;
    });
  }

  // The strip of rows from i on, in the band's columns.
  static void gather(const Band& band, const Pack* lower, Index i, Pack* strip) {
    for (Index j = band.first; j < band.first + band.size; ++j, strip += b) {
      unrolled<b>(
          [&](auto r) { strip[r] = lower[i > j ? triangle(i + r) + j : triangle(j) + i + r]; });
    }
  }

  // Subtracts taken(i, j) from each tile of the lower triangle outside the band.
  template <class Taken>
  void take_from_rest(const Band& band, Pack* lower, Taken taken) const {
    each_outside(band, n_, [&](Index i) {
      Pack* rows[b];
      unrolled<b>([&](auto r) { rows[r] = lower + triangle(i + r); });
      each_outside(band, i, [&](Index j) {
        taken(i, j).each([&](Index r, Index c, Pack x) { rows[r][j + c] -= x; });
      });
      taken(i, i).each([&](Index r, Index c, Pack x) {
        if (c <= r) rows[r][i + c] -= x;
      });
    });
  }

  Index kept_columns() const { return need_ == Need::changes ? n_ + width : width; }

  auto corners() const {
    if constexpr (is_fixed<Size>)
      return scratch(square(n_));
    else
      return scratch(width * kept_columns());
  }

  Size size_, n_;  // before and after padding
  Need need_;
  decltype(scratch(triangle(n_))) swept_ = scratch(triangle(n_));
  Scratch<Size> pivots_ = scratch(n_), solution_ = scratch(n_);
  Pack unsolved_[width];  // the band's part of y
  decltype(scratch(square(n_))) E_ = corners();
  Packs U_ = Packs(is_fixed<Size> ? 0 : n_ * width);
  Packs W_ = Packs(is_fixed<Size> ? 0 : n_ * kept_columns());
};

}  // namespace ccgarch
