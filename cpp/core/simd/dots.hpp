// Dot products of rows of packs, which is how the core sums over dates.
#pragma once

#include <algorithm>

#include "numeric/dense.hpp"
#include "simd/size.hpp"

namespace ccgarch {

struct Range {
  Index begin, end;
};

// 3×4 sums and 4 operands fill the 16 registers of AVX2.
inline constexpr Index tile_rows = 3, tile_columns = 4;

#if CCGARCH_LANES > 1  // with one lane, a pack is a double and dense.hpp has its dot
inline Pack dot(const Pack* x, const Pack* y, Index length) {
  Pack sums[4]{};
  Index k = 0;
  for (; k + 4 <= length; k += 4) unrolled<4>([&](auto j) { sums[j] += x[k + j] * y[k + j]; });
  for (; k < length; ++k) sums[0] += x[k] * y[k];
  return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}
#endif

// out = Σ_j weights[j]·rows[j]
inline void combine(const double* weights, const std::vector<const Pack*>& rows, Index length,
                    Pack* out) {
  const auto run = [&]<Index width>(Fixed<width>, Index k) {
    Pack sums[width]{};
    for (Index j = 0; j < std::ssize(rows); ++j) {
      unrolled<width>([&](auto s) { sums[s] += weights[j] * rows[j][k + s]; });
    }
    unrolled<width>([&](auto s) { out[k + s] = sums[s]; });
  };
  Index k = 0;
  for (; k + 8 <= length; k += 8) run(Fixed<8>{}, k);
  for (; k < length; ++k) run(Fixed<1>{}, k);
}

// Calls store(i, j, Σ_k left(i)[k]·right(j)[k]) for one tile, cut off at rows.end and columns.end.
template <class Left, class Right, class Store>
[[gnu::always_inline]] inline void dot_tile(Range rows, Range columns, Index length, Left left,
                                            Right right, Store store) {
  const Pack *x[tile_rows], *y[tile_columns];
  for (Index i = 0; i < tile_rows; ++i) x[i] = left(std::min(rows.begin + i, rows.end - 1));
  for (Index j = 0; j < tile_columns; ++j) {
    y[j] = right(std::min(columns.begin + j, columns.end - 1));
  }
  // Only an array whose every index is known to the compiler stays in registers.
  Pack running[tile_rows][tile_columns] = {}, sums[tile_rows][tile_columns];
  for (Index k = 0; k < length; ++k) {
    for (Index j = 0; j < tile_columns; ++j) {
      for (Index i = 0; i < tile_rows; ++i) running[i][j] += x[i][k] * y[j][k];
    }
  }
  for (Index j = 0; j < tile_columns; ++j) {
    for (Index i = 0; i < tile_rows; ++i) sums[i][j] = running[i][j];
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
        dot_tile({i, rows}, {j, last}, length, left, right, [&](Index p, Index q, Pack total) {
          if (part == Part::full || q <= p) store(p, q, total);
        });
      }
    }
  }
}

// The row-to-pointer function of a matrix stored by rows.
inline auto rows_of(const Pack* first, Index length) {
  return [first, length](Index row) { return first + row * length; };
}

}  // namespace ccgarch
