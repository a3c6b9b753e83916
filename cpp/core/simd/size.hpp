// Kernels take the number of series as a `Size`: a compile-time constant for the small systems,
// whose loops then unroll into registers, and a plain Index for the others.
#pragma once

#include <array>
#include <type_traits>

#include "simd/pack.hpp"

namespace ccgarch {

template <Index n>
using Fixed = std::integral_constant<Index, n>;

template <class Size>
inline constexpr bool is_fixed = !std::is_same_v<Size, Index>;

template <class Kernel>
decltype(auto) with_size(Index n, Kernel&& kernel) {
  if (n == 2) return kernel(Fixed<2>{});
  if (n == 3) return kernel(Fixed<3>{});
  if (n == 4) return kernel(Fixed<4>{});
  return kernel(n);
}

// Calls body(0) to body(n - 1), each with a compile-time constant.
template <Index n, class Body>
[[gnu::always_inline]] inline void unrolled(Body body) {
  if constexpr (n > 0) {
    unrolled<n - 1>(body);
    body(Fixed<n - 1>{});
  }
}

// The entries of a lower triangle packed by rows, which is also where row n of a larger one starts.
constexpr Index triangle(Index n) { return n * (n + 1) / 2; }

template <Index n>
constexpr Fixed<triangle(n)> triangle(Fixed<n>) {
  return {};
}

constexpr Index square(Index n) { return n * n; }

template <Index n>
constexpr Fixed<n * n> square(Fixed<n>) {
  return {};
}

// `n` zero packs.
inline Packs scratch(Index n) { return Packs(n); }

template <Index n>
std::array<Pack, n> scratch(Fixed<n>) {
  return {};
}

template <class Size>
using Scratch = decltype(scratch(Size{}));

}  // namespace ccgarch
