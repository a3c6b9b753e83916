#include "variance/feedback.hpp"

#include <algorithm>

#include "numeric/dense.hpp"

namespace ccgarch {
namespace {

// The k-th of `count` positions in the direction of travel.
Index nth(Index k, Index count, Direction direction) {
  return direction == Direction::forward ? k : count - 1 - k;
}

}  // namespace

Recursion::Recursion(Matrix coefficients, Index stretch_length)
    : coefficients_(std::move(coefficients)) {
  const Index n = coefficients_.rows(), m = coefficients_.columns();
  Matrix companion(m, m);
  std::copy_n(coefficients_[0], n * m, companion[0]);
  for (Index k = n; k < m; ++k) companion(k, k - n) = 1;
  across_stretch_ = power(std::move(companion), stretch_length);
}

void Recursion::chain(Pack* state, Vector first, Direction direction) const {
  const Index m = across_stretch_.rows();
  Vector next(m);
  for (Index k = 0; k < lanes; ++k) {
    const Index l = nth(k, lanes, direction);
    for (Index i = 0; i < m; ++i) {
      next[i] = lane(state[i], l) + dot(across_stretch_[i], first.data(), m);
      set_lane(state[i], l, first[i]);
    }
    first.swap(next);
  }
}

Feedback::Feedback(const Matrix& B, Index stretch_length, Direction direction)
    : direction_(direction), order_(B.columns() / B.rows()) {
  const Index n = B.rows();
  for (Index i = 0; i < n; ++i) {
    for (Index lag = 0; lag < order_; ++lag) {
      for (Index j = 0; j < n; ++j) reach_ = i != j && B(i, lag * n + j) != 0 ? n : reach_;
    }
  }
  for (Index corner = 0; corner < n; corner += reach_) {
    Matrix own(reach_, reach_ * order_);
    for (Index i = 0; i < reach_; ++i) {
      for (Index k = 0; k < own.columns(); ++k) {
        const Index block = k / reach_ * n + corner, j = k % reach_;
        own(i, k) =
            direction == Direction::forward ? B(corner + i, block + j) : B(corner + j, block + i);
      }
    }
    recursions_.emplace_back(std::move(own), stretch_length);
  }
}

void Feedback::propagate(Panel& x, const Vector& first) const {
  const Index steps = x.steps(), stride = direction_ == Direction::forward ? 1 : -1;
  with_shape([&](auto n, auto m) {
    for (Index corner = 0; corner < x.columns(); corner += n) {
      const double* B = of(corner).coefficients();
      const auto pass = [&](auto state, auto keep) {
        auto work = scratch(n);
        for (Index k = 0, s = nth(0, steps, direction_); k < steps; ++k, s += stride) {
          feed_back(n, m, B, state.data(), work.data());
          for (Index i = 0; i < n; ++i) state[i] += x[corner + i][s];
          for (Index i = 0; keep && i < n; ++i) x[corner + i][s] = state[i];
        }
        return state;
      };
      auto state = pass(scratch(m), std::false_type{});
      Vector before(m);
      for (Index k = 0; k < m; ++k) before[k] = first[corner + k % n];
      of(corner).chain(state.data(), std::move(before), direction_);
      pass(state, std::true_type{});
    }
  });
}

}  // namespace ccgarch
