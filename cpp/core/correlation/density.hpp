#pragma once

#include "simd/dots.hpp"
#include "simd/log_sum.hpp"
#include "simd/panel.hpp"

namespace ccgarch {

// The normal density of z under the correlation matrix P of Q, for `lanes` dates at once.
//
// P is never formed. With q = diag Q and y = √q·z,
//   ℓ = -½·(ln|Q| - Σ ln q_i + y'Q⁻¹y).
// A matrix of weights W is a lower triangle with the entries off the diagonal doubled, so that
// <W, dQ> is a plain dot product.
template <class Size>
class NormalDensity {
 public:
  explicit NormalDensity(Size n) : n_(n) {}

  // The caller writes Q here, and the calls below overwrite it.
  Pack* matrix() { return lower_.data(); }

  // Adds these dates to the objective. `invert` prepares the calls that follow.
  template <bool invert>
  void add(const Panel& z, Index step) {
    for (Index i = 0; i < n_; ++i) {
      const Pack q = row(i)[i], root = inverse_root(q);
      inverse_q_[i] = root * root;
      w_[i] = y_[i] = q * root * z[i][step];
    }
    for (Index first = 0; first < n_; first += tile_columns) {
      eliminate<invert>({first, std::min<Index>(first + tile_columns, n_)});
    }
    squares_ += dot(w_.data(), w_.data(), n_);
    for (Index i = 0; invert && i < n_; ++i) v_[i] = dot(upper(i) + i, &w_[i], n_ - i);
  }

  // -Σ ℓ over the dates added: NaN unless every Q was positive definite.
  double objective() const { return (log_determinants_.total() + sum(squares_)) / 2; }

  // Calls store(i, j, (Q⁻¹)_ij) for j ≤ i.
  template <class Store>
  void precision(Store store) {
    const auto rows = rows_of(upper_.data(), n_);
    if constexpr (is_fixed<Size>) {
      for (Index i = 0; i < n_; ++i) {
        for (Index j = 0; j <= i; ++j) store(i, j, dot(rows(i) + i, rows(j) + i, n_ - i));
      }
    } else {
      for (Index i = 0; i < n_; i += tile_columns) {
        const Index end = std::min(i + tile_columns, n_);
        for (Index j = 0; j < end; j += tile_rows) {
          dot_tile({j, end}, {i, end}, {i, n_}, rows, rows, [&](Index q, Index p, Pack x) {
            if (q <= p) store(p, q, x);
          });
        }
      }
    }
  }

  // The weight of dQ_ij in dℓ, given (Q⁻¹)_ij.
  Pack slope(Index i, Index j, Pack precision) const {
    const Pack weight = v_[i] * v_[j] - precision;
    return i == j ? weight / 2 - log_h_slope(i) * inverse_q_[i] : weight;
  }

  // The derivative of ℓ - ½·Σ ln h in ln h_i, with Q held fixed.
  Pack log_h_slope(Index i) const { return (v_[i] * y_[i] - 1) / 2; }
  Pack inverse_q(Index i) const { return inverse_q_[i]; }

 private:
  Pack* row(Index i) { return lower_.data() + triangle(i); }
  Pack* upper(Index i) { return upper_.data() + i * n_; }

  // One block of columns of the Cholesky factor L. The rows y' and I, treated as further rows of
  // Q, turn into w' = y'L⁻ᵀ and L⁻ᵀ.
  template <bool invert>
  void eliminate(Range block) {
    const auto lower_row = [&](Index i) { return i < n_ ? row(i) : w_.data(); };
    for (Index i = block.begin; i < block.end; i += tile_rows) {
      subtract_known({i, block.end}, block, 0, lower_row, true);
    }
    for (Index j = block.begin; j < block.end; ++j) {
      Pack* x = row(j);
      substitute(x, {block.begin, j});
      const Pack pivot = x[j] - dot(x + block.begin, x + block.begin, j - block.begin);
      log_determinants_.add(pivot * inverse_q_[j]);
      x[j] = inverse_root(pivot);
    }
    for (Index i = block.end; i <= n_; i += tile_rows) solve({i, n_ + 1}, block, 0, lower_row);
    if constexpr (invert) {
      for (Index i = 0; i < block.end; ++i) {
        for (Index j = block.begin; j < block.end; ++j) upper(i)[j] = broadcast(i == j);
      }
      const auto upper_row = [&](Index i) { return upper(i); };
      for (Index i = 0; i < block.end; i += tile_rows) solve({i, block.end}, block, i, upper_row);
    }
  }

  // A tile of rows whose entries before `first` are zero.
  template <class Row>
  void solve(Range rows, Range block, Index first, Row row_at) {
    subtract_known(rows, block, first, row_at, false);
    for (Index i = rows.begin; i < std::min(rows.begin + tile_rows, rows.end); ++i) {
      substitute(row_at(i), block);
    }
  }

  template <class Row>
  void subtract_known(Range rows, Range block, Index first, Row row_at, bool on_diagonal) {
    if (is_fixed<Size> || first >= block.begin) return;
    dot_tile(
        rows, block, {first, block.begin}, row_at, [&](Index j) { return row(j); },
        [&](Index i, Index j, Pack known) {
          if (!on_diagonal || j <= i) row_at(i)[j] -= known;
        });
  }

  void substitute(Pack* x, Range columns) {
    for (Index j = columns.begin; j < columns.end; ++j) {
      const Pack* factor = row(j);
      Pack rest = x[j];
      for (Index k = columns.begin; k < j; ++k) rest -= x[k] * factor[k];
      x[j] = rest * factor[j];
    }
  }

  Size n_;
  // L, with the reciprocals of its diagonal, and L⁻ᵀ.
  decltype(scratch(triangle(n_))) lower_ = scratch(triangle(n_));
  decltype(scratch(square(n_))) upper_ = scratch(square(n_));
  Scratch<Size> inverse_q_ = scratch(n_), y_ = scratch(n_), w_ = scratch(n_);
  Scratch<Size> v_ = scratch(n_);  // Q⁻¹y
  LogSum log_determinants_;
  Pack squares_{};
};

}  // namespace ccgarch
