// The linear recursion y_t = x_t + Σ_j B_j·y_{t-j}, which h, its derivatives and their adjoint
// obey.
#pragma once

#include "simd/panel.hpp"
#include "simd/size.hpp"

namespace ccgarch {

enum class Direction { forward, backward };

// The recursion of series that feed into each other. Its state is (y_t, y_{t-1}, ...).
class Recursion {
 public:
  // `coefficients` is [B_1 ... B_p].
  Recursion(Matrix coefficients, Index stretch_length);

  const double* coefficients() const { return coefficients_[0]; }

  // `state` comes with each stretch's last state had it started from zero, and leaves with the true
  // one just before each stretch. `first` is the state before them all.
  void chain(Pack* state, Vector first, Direction direction) const;

 private:
  Matrix coefficients_;
  Matrix across_stretch_;  // the companion matrix to the power of a stretch's length
};

class Feedback {
 public:
  Feedback() = default;
  // B is N×Np. Backward, the recursion is y_t = x_t + Σ_j B_j'·y_{t+j}.
  Feedback(const Matrix& B, Index stretch_length, Direction direction);

  // The series in one recursion: all if any feeds into another, and otherwise one.
  Index reach() const { return reach_; }
  Index order() const { return order_; }
  const Recursion& of(Index series) const { return recursions_[series / reach_]; }

  // Replaces x by y, which is `first` before the sample.
  void propagate(Panel& x, const Vector& first) const;

  // Calls kernel(reach, the state's length), with constants for the common cases.
  template <class Kernel>
  void with_shape(Kernel kernel) const {
    if (order_ > 1) return kernel(reach_, reach_ * order_);
    if (reach_ == 1) return kernel(Fixed<1>{}, Fixed<1>{});
    with_size(reach_, [&](auto n) { kernel(n, n); });
  }

 private:
  Direction direction_ = Direction::forward;
  Index reach_ = 1, order_ = 1;
  std::vector<Recursion> recursions_;
};

// out = B·in, where B is n×m.
template <class Size>
inline void multiply(Size n, Size m, const double* B, const Pack* in, Pack* out) {
  for (Index i = 0; i < n; ++i) {
    Pack total = B[i * m] * in[0];
    for (Index j = 1; j < m; ++j) total += B[i * m + j] * in[j];
    out[i] = total;
  }
}

// Takes a state of length m one date on, without x. `work` has room for n.
template <class Size>
inline void feed_back(Size n, Size m, const double* B, Pack* state, Pack* work) {
  multiply(n, m, B, state, work);
  for (Index k = m - 1; k >= n; --k) state[k] = state[k - n];
  for (Index i = 0; i < n; ++i) state[i] = work[i];
}

}  // namespace ccgarch
