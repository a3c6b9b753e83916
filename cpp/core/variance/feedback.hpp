// The linear recursion y_t = x_t + B·y_{t-1}, which h, its derivatives and their adjoint all obey.
#pragma once

#include "simd/panel.hpp"

namespace ccgarch {

enum class Direction { forward, backward };

class Feedback {
 public:
  Feedback() = default;
  Feedback(Matrix B, Index stretch_length);

  // Whether any series feeds into another.
  bool coupled() const { return coupled_; }
  const Matrix& matrix() const { return B_; }

  // Replaces x by y, from y_0 = `first`. Backward, it is y_t = x_t + B'·y_{t+1}.
  void propagate(Panel& x, const Vector& first, Direction direction) const;

  // `state` comes with each stretch's last y had it started from zero, and leaves with the true y
  // just before each stretch.
  void chain(Pack* state, Vector first, Direction direction) const;
  void chain_one(Pack& state, Index series, double first, Direction direction) const;

 private:
  Matrix B_;
  bool coupled_ = false;
  Matrix across_stretch_;  // B to the power of a stretch's length; if uncoupled, its diagonal
};

// out = B·in
template <class Size>
inline void multiply(Size n, const double* B, const Pack* in, Pack* out) {
  for (Index i = 0; i < n; ++i) {
    Pack total = B[i * n] * in[0];
    for (Index j = 1; j < n; ++j) total += B[i * n + j] * in[j];
    out[i] = total;
  }
}

}  // namespace ccgarch
