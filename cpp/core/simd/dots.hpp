// Dot products of rows of packs: the one micro-kernel under every matrix product in the core.
#pragma once

#include <algorithm>

#include "simd/size.hpp"

namespace ccgarch {

struct Range {
  Index begin, end;
};

// 3×4 sums and 4 operands fill the 16 registers of AVX2.
inline constexpr Index tile_rows = 3, tile_columns = 4;

inline Pack dot(const Pack* x, const Pack* y, Index length) {
  Pack even{}, odd{};
  Index k = 0;
  for (; k + 1 < length; k += 2) {
    even += x[k] * y[k];
    odd += x[k + 1] * y[k + 1];
  }
  if (k < length) even += x[k] * y[k];
  return even + odd;
}

// Calls store(i, j, Σ_k left(i)[k]·right(j)[k]) for one tile, cut off at rows.end and columns.end.
template <class Left, class Right, class Store>
inline void dot_tile(Range rows, Range columns, Range inner, Left left, Right right, Store store) {
  const Pack *x[tile_rows], *y[tile_columns];
  for (Index i = 0; i < tile_rows; ++i) x[i] = left(std::min(rows.begin + i, rows.end - 1));
  for (Index j = 0; j < tile_columns; ++j) {
    y[j] = right(std::min(columns.begin + j, columns.end - 1));
  }
  Pack sums[tile_rows][tile_columns] = {};
  for (Index k = inner.begin; k < inner.end; ++k) {
    for (Index j = 0; j < tile_columns; ++j) {
      for (Index i = 0; i < tile_rows; ++i) sums[i][j] += x[i][k] * y[j][k];
    }
  }
  for (Index i = 0; i < tile_rows; ++i) {
    for (Index j = 0; j < tile_columns; ++j) {
      if (rows.begin + i < rows.end && columns.begin + j < columns.end) {
        store(rows.begin + i, columns.begin + j, sums[i][j]);
      }
    }
  }
}

enum class Part { full, lower };

// Calls store(i, j, dot product) for every i < rows and j < columns, or just for j ≤ i.
template <Part part, class Left, class Right, class Store>
void all_dots(Index rows, Index columns, Index length, Left left, Right right, Store store) {
  constexpr Index band = 16 * tile_columns;  // the right-hand rows that stay in cache together
  for (Index first = 0; first < columns; first += band) {
    for (Index i = part == Part::lower ? first : 0; i < rows; i += tile_rows) {
      Index last = std::min(first + band, columns);
      if (part == Part::lower) last = std::min(last, i + tile_rows);
      for (Index j = first; j < last; j += tile_columns) {
        dot_tile({i, rows}, {j, last}, {0, length}, left, right, [&](Index p, Index q, Pack total) {
          if (part == Part::full || q <= p) store(p, q, total);
        });
      }
    }
  }
}

// The same for n×n matrices. Small ones unroll instead.
template <Part part, class Size, class Left, class Right, class Store>
inline void square_dots(Size n, Left left, Right right, Store store) {
  if constexpr (is_fixed<Size>) {
    for (Index i = 0; i < n; ++i) {
      for (Index j = 0; j < (part == Part::full ? Index{n} : i + 1); ++j) {
        store(i, j, dot(left(i), right(j), n));
      }
    }
  } else {
    all_dots<part>(n, n, n, left, right, store);
  }
}

// The row-to-pointer function of a matrix stored by rows.
inline auto rows_of(const Pack* first, Index length) {
  return [first, length](Index row) { return first + row * length; };
}

}  // namespace ccgarch
