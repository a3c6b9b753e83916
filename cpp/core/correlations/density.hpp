#pragma once

#include "correlations/law.hpp"
#include "simd/dots.hpp"
#include "simd/inverse.hpp"
#include "simd/log_sum.hpp"

namespace ccgarch {

// The density of z under the correlation matrix P of Q, for `lanes` dates at once.
//
// P is never formed. With q = diag Q and y = √q·z, and without the law's constant,
//   ℓ = -½·(ln|Q| - Σ ln q_i + distance(y'Q⁻¹y)).
// A matrix of weights W is a lower triangle with the entries off the diagonal doubled, so that
// <W, dQ> is a plain dot product.
template <class Size>
class Density {
 public:
  Density(Size n, Need need, const Law& law = {}) : n_(n), law_(law), factors_(n, need) {}

  // The caller writes Q here, and add() spends it.
  Pack* matrix() { return factors_.matrix(); }

  // Adds these dates to the objective. z(i) gives series i.
  template <class Residual>
  void add(Residual z) {
    for (Index i = 0; i < n_; ++i) {
      const Pack q = matrix()[triangle(i) + i], root = inverse_root(q);
      inverse_q_[i] = root * root;
      y_[i] = q * root * z(i);
    }
    Pack distance = factors_.factorize(y_.data());
    if (!law_.is_normal()) {
      const Pack m = std::exchange(distance, law_.distance(distance));
      weight_ = law_.weight(m);
      tail_score_ = law_.score(m, distance, weight_);
    }
    squares_ += distance_ = distance;
    for (Index i = 0; i < n_; ++i) log_determinants_.add(factors_.pivot(i) * inverse_q_[i]);
  }

  // -Σ ℓ over the dates added: NaN unless every Q was positive definite.
  double objective() const { return (log_determinants_.total() + sum(squares_)) / 2; }

  // ℓ with the law's constant, for the dates last added.
  Pack log_density() const {
    Pack total = distance_;
    for (Index i = 0; i < n_; ++i) total += logarithm(factors_.pivot(i) * inverse_q_[i]);
    return law_.constant() - total / 2;
  }

  // What follows is for the dates last added, and needs the inverse.

  // Writes the weights of dQ in dℓ.
  void differentiate(Pack* weights) const {
    const Pack* v = factors_.solution();
    for (Index i = 0; i < n_; ++i) {
      Pack* row = weights + triangle(i);
      const Pack v_i = weight_ * v[i];
      for (Index j = 0; j < i; ++j) row[j] = v_i * v[j] - precision(i, j);
      row[i] = diagonal_weight(i);
    }
  }

  // dℓ for the change dQ, without storing those weights.
  Pack score(const Pack* dQ) const {
    const Pack* v = factors_.solution();
    Pack total{};
    for (Index i = 0; i < n_; ++i) {
      const Pack* row = dQ + triangle(i);
      const Pack v_i = weight_ * v[i];
      total += diagonal_weight(i) * row[i] +
               sum_over(i, [&](Index j) { return (v_i * v[j] - precision(i, j)) * row[j]; });
    }
    return total;
  }

  // The derivative of ℓ - ½·Σ ln h in ln h_i, with Q held fixed.
  Pack log_h_slope(Index i) const { return (weight_ * factors_.solution()[i] * y_[i] - 1) / 2; }
  // The derivative of the log-density in η.
  Pack tail_score() const { return tail_score_; }
  const Law& law() const { return law_; }
  Pack inverse_q(Index i) const { return inverse_q_[i]; }
  // Q⁻¹, for j ≤ i.
  Pack precision(Index i, Index j) const { return factors_.inverse(i, j); }
  void surround(Pack* dQ) { factors_.surround(dQ); }

 private:
  Pack diagonal_weight(Index i) const {
    const Pack v = factors_.solution()[i];
    return (weight_ * v * v - precision(i, i)) / 2 - log_h_slope(i) * inverse_q_[i];
  }

  Size n_;
  Law law_;
  SymmetricInverse<Size> factors_;
  Scratch<Size> inverse_q_ = scratch(n_), y_ = scratch(n_);
  LogSum log_determinants_;
  Pack squares_{}, distance_{}, weight_ = broadcast(1), tail_score_{};
};

}  // namespace ccgarch
