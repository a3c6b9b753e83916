// Matrices of packs, cut into square tiles that fit in registers. A small system is one tile.
#pragma once

#include <algorithm>

#include "simd/size.hpp"

namespace ccgarch {

// A tile's sums and four operands must fit in the vector registers: 32 with AVX-512, else 16.
template <class Size>
inline constexpr Index tile_size = lanes == 8 ? 4 : 3;

template <Index n>
inline constexpr Index tile_size<Fixed<n>> = n;

// n, rounded up to whole tiles.
constexpr Index padded(Index n) {
  return (n + tile_size<Index> - 1) / tile_size<Index> * tile_size<Index>;
}

template <Index n>
constexpr Fixed<n> padded(Fixed<n>) {
  return {};
}

// A strip is b rows of a matrix, stored by columns: entry (r, k) is strip[k·b + r].
template <Index b>
struct Tile {
  Pack at[b][b]{};

  [[gnu::always_inline]] static Tile load(const Pack* strip) {
    Tile tile;
    tile.each([&](Index r, Index c, Pack& x) { x = strip[c * b + r]; });
    return tile;
  }

  [[gnu::always_inline]] static Tile product(const Pack* x, const Pack* y, Index length) {
    Tile tile;
    tile.add<+1>(x, y, length);
    return tile;
  }

  // Adds sign·x·y' for two strips of `length` columns.
  template <int sign>
  [[gnu::always_inline]] void add(const Pack* x, const Pack* y, Index length) {
    for (const Pack* end = x + length * b; x != end; x += b, y += b) {
      unrolled<b>([&](auto c) {
        unrolled<b>(
            [&](auto r) { at[r][c] = sign > 0 ? at[r][c] + x[r] * y[c] : at[r][c] - x[r] * y[c]; });
      });
    }
  }

  // Calls visit(r, c, entry) for every entry.
  template <class Visit>
  [[gnu::always_inline]] void each(Visit visit) {
#pragma GCC unroll 4
    for (Index c = 0; c < b; ++c) {
#pragma GCC unroll 4
      for (Index r = 0; r < b; ++r) visit(r, c, at[r][c]);
    }
  }

  [[gnu::always_inline]] void store(Pack* strip) {
    each([&](Index r, Index c, Pack x) { strip[c * b + r] = x; });
  }

  [[gnu::always_inline]] void store_transposed(Pack* strip) {
    each([&](Index r, Index c, Pack x) { strip[r * b + c] = x; });
  }
};

template <class Size>
class TiledMatrix {
 public:
  static constexpr Index b = tile_size<Size>;

  explicit TiledMatrix(Size n) : n_(padded(n)) {}

  // The strip of rows i to i + b - 1, from column j on. i is a multiple of b.
  Pack* strip(Index i, Index j = 0) { return packs_.data() + i * n_ + j * b; }
  const Pack* strip(Index i, Index j = 0) const { return packs_.data() + i * n_ + j * b; }
  Pack& operator()(Index i, Index j) { return strip(i - i % b, j)[i % b]; }
  Pack operator()(Index i, Index j) const { return strip(i - i % b, j)[i % b]; }

 private:
  Size n_;
  decltype(scratch(square(n_))) packs_ = scratch(square(n_));
};

}  // namespace ccgarch
