// The algebra of one date. A symmetric matrix is its lower triangle, packed by rows, and any other
// is stored by rows.
#pragma once

#include "simd/dots.hpp"

namespace ccgarch::bekk {

// Calls body(0) to body(n - 1), unrolled if n is fixed.
template <class Size, class Body>
void each(Size n, Body body) {
  if constexpr (is_fixed<Size>) {
    unrolled<Size::value>([&](Index i) { body(i); });
  } else {
    for (Index i = 0; i < n; ++i) body(i);
  }
}

// Calls body(i, j, place) for the entries of a lower triangle.
template <class Size, class Body>
void each_lower(Size n, Body body) {
  each(n, [&](Index i) {
    if constexpr (is_fixed<Size>) {
      each(n, [&](Index j) {
        if (j <= i) body(i, j, triangle(i) + j);
      });
    } else {
      for (Index j = 0; j <= i; ++j) body(i, j, triangle(i) + j);
    }
  });
}

constexpr Index place(Index i, Index j) { return i < j ? triangle(j) + i : triangle(i) + j; }

template <class Size>
using Square = decltype(scratch(square(Size{})));
template <class Size>
using Symmetric = decltype(scratch(triangle(Size{})));

template <class Size>
void spread(Size n, const Pack* symmetric, Pack* whole) {
  each_lower(
      n, [&](Index i, Index j, Index e) { whole[i * n + j] = whole[j * n + i] = symmetric[e]; });
}

template <class Size>
Pack inner(Size n, const Pack* x, const Pack* y) {
  Pack total = x[0] * y[0];
  each(n, [&](Index k) {
    if (k > 0) total += x[k] * y[k];
  });
  return total;
}

// Calls store(i, j, entry) for the entries of x·y'.
template <Part part, class Size, class Store>
void multiply(Size n, const Pack* x, const Pack* y, Store store) {
  if constexpr (is_fixed<Size>) {
    each(n, [&](Index i) {
      each(n, [&](Index j) {
        if (part == Part::full || j <= i) store(i, j, inner(n, x + i * n, y + j * n));
      });
    });
  } else {
    all_dots<part>(n, n, n, rows_of(x, n), rows_of(y, n), store);
  }
}

// X → M·X·M' for symmetric X.
template <class Size>
class Congruence {
 public:
  explicit Congruence(Size n) : n_(n) {}

  void apply(const Pack* M, const Pack* X, Pack* out) {
    spread(n_, X, whole_.data());
    multiply<Part::full>(n_, M, whole_.data(),
                         [&](Index i, Index j, Pack x) { half_[i * n_ + j] = x; });
    multiply<Part::lower>(n_, half_.data(), M,
                          [&](Index i, Index j, Pack x) { out[triangle(i) + j] = x; });
  }

  // X and M·X of the last call.
  const Pack* whole() const { return whole_.data(); }
  const Pack* half() const { return half_.data(); }

 private:
  Size n_;
  Square<Size> whole_ = scratch(square(n_)), half_ = whole_;
};

}  // namespace ccgarch::bekk
