#pragma once

#include "correlations/law.hpp"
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
  explicit Density(Size n, const Law& law = {}) : n_(n), law_(law), factors_(n) {
    for (Index i = n; i < padded(n); ++i) Q_[triangle(i) + i] = broadcast(1);
  }

  // The caller writes Q here.
  Pack* matrix() { return Q_.data(); }

  // Adds these dates to the objective. z(i) gives series i.
  template <class Residual>
  void add(Residual z) {
    for (Index i = 0; i < n_; ++i) {
      const Pack q = Q_[triangle(i) + i], root = inverse_root(q);
      inverse_q_[i] = root * root;
      y_[i] = q * root * z(i);
    }
    Pack distance = factors_.factorize(Q_.data(), y_.data());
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

  // Gives the weights of dQ in dℓ for the dates last added, and prepares the calls below.
  const Pack* differentiate() {
    factors_.invert();
    const Pack* v = factors_.solution();
    for (Index i = 0; i < n_; ++i) {
      Pack* row = &slope_[triangle(i)];
      const Pack v_i = weight_ * v[i];
      for (Index j = 0; j <= i; ++j) row[j] = v_i * v[j] - precision()(i, j);
      row[i] = row[i] / 2 - log_h_slope(i) * inverse_q_[i];
    }
    return slope_.data();
  }

  // The derivative of ℓ - ½·Σ ln h in ln h_i, with Q held fixed.
  Pack log_h_slope(Index i) const { return (weight_ * factors_.solution()[i] * y_[i] - 1) / 2; }
  // The derivative of the log-density in η.
  Pack tail_score() const { return tail_score_; }
  const Law& law() const { return law_; }
  Pack inverse_q(Index i) const { return inverse_q_[i]; }
  // Until differentiate() turns them into the precision.
  const TiledMatrix<Size>& factors() const { return factors_.factors(); }
  const TiledMatrix<Size>& precision() const { return factors_.inverse(); }

 private:
  Size n_;
  Law law_;
  SymmetricInverse<Size> factors_;
  decltype(scratch(triangle(n_))) Q_ = scratch(triangle(padded(n_))), slope_ = Q_;
  Scratch<Size> inverse_q_ = scratch(n_), y_ = scratch(padded(n_));
  LogSum log_determinants_;
  Pack squares_{}, distance_{}, weight_ = broadcast(1), tail_score_{};
};

}  // namespace ccgarch
