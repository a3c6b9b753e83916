#include "variance/feedback.hpp"

#include "numeric/dense.hpp"
#include "simd/size.hpp"

namespace ccgarch {
namespace {

// The k-th of `count` positions in the direction of travel.
Index nth(Index k, Index count, Direction direction) {
  return direction == Direction::forward ? k : count - 1 - k;
}

}  // namespace

Feedback::Feedback(Matrix B, Index stretch_length) : B_(std::move(B)) {
  const Index n = B_.rows();
  for (Index i = 0; i < n; ++i) {
    for (Index j = 0; j < n; ++j) coupled_ |= i != j && B_(i, j) != 0;
  }
  if (coupled_) {
    across_stretch_ = power(B_, stretch_length);
    return;
  }
  across_stretch_ = Matrix(1, n);
  for (Index i = 0; i < n; ++i) {
    across_stretch_(0, i) = std::pow(B_(i, i), static_cast<double>(stretch_length));
  }
}

void Feedback::chain_one(Pack& state, Index series, double first, Direction direction) const {
  for (Index k = 0; k < lanes; ++k) {
    const Index l = nth(k, lanes, direction);
    const double next = lane(state, l) + across_stretch_(0, series) * first;
    set_lane(state, l, first);
    first = next;
  }
}

void Feedback::chain(Pack* state, Vector first, Direction direction) const {
  const Index n = B_.rows();
  const bool forward = direction == Direction::forward;
  Vector next(n);
  for (Index k = 0; k < lanes; ++k) {
    const Index l = nth(k, lanes, direction);
    for (Index i = 0; i < n; ++i) {
      next[i] = lane(state[i], l);
      for (Index j = 0; j < n; ++j) {
        next[i] += (forward ? across_stretch_(i, j) : across_stretch_(j, i)) * first[j];
      }
      set_lane(state[i], l, first[i]);
    }
    first.swap(next);
  }
}

void Feedback::propagate(Panel& x, const Vector& first, Direction direction) const {
  const Index steps = x.steps();
  if (!coupled_) {
    for (Index i = 0; i < x.columns(); ++i) {
      const double b = B_(i, i);
      Pack *series = x[i], y{};
      for (Index k = 0; k < steps; ++k) y = series[nth(k, steps, direction)] + b * y;
      chain_one(y, i, first[i], direction);
      for (Index k = 0; k < steps; ++k) {
        Pack& entry = series[nth(k, steps, direction)];
        entry = y = entry + b * y;
      }
    }
    return;
  }
  const Matrix B = direction == Direction::forward ? B_ : transpose(B_);
  with_size(x.columns(), [&](auto n) {
    auto y = scratch(n), carried = scratch(n);
    for (const bool final_pass : {false, true}) {
      if (final_pass) chain(y.data(), first, direction);
      for (Index k = 0; k < steps; ++k) {
        const Index s = nth(k, steps, direction);
        multiply(n, B[0], y.data(), carried.data());
        for (Index i = 0; i < n; ++i) y[i] = x[i][s] + carried[i];
        for (Index i = 0; final_pass && i < n; ++i) x[i][s] = y[i];
      }
    }
  });
}

}  // namespace ccgarch
