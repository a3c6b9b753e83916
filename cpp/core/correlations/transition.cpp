// The smooth-transition likelihood and its scores.
#include "correlations/transition.hpp"

#include <algorithm>
#include <numbers>

#include "correlations/density.hpp"
#include "correlations/partial.hpp"
#include "numeric/dense.hpp"
#include "numeric/interrupt.hpp"
#include "simd/dots.hpp"
#include "variance/tangents.hpp"

namespace ccgarch {

SmoothTransition::SmoothTransition(VarianceEquation& variance, const Matrix& variables,
                                   bool student)
    : variance_(variance),
      layout_{variance.series(), variance.size(), variables.columns(),
              Index{1} << variables.columns(), student},
      pairs_(lower_pairs(variance.series())),
      variables_(variance.date_layout().pack(variables)),
      states_(layout_.states, triangle(layout_.series)),
      weights_((1 + 2 * layout_.variables) * layout_.states, variables_.steps()),
      z_(layout_.series, variables_.steps()),
      inverse_h_(z_),
      h_slopes_(z_),
      P_slopes_(triangle(layout_.series), z_.steps()),
      precision_(P_slopes_),
      tail_scores_(z_.steps()) {}

void SmoothTransition::set_weights(const double* transitions) {
  const Index d = layout_.variables, states = layout_.states;
  Packs G(d), distance(d);
  for (Index step = 0; step < z_.steps(); ++step) {
    for (Index k = 0; k < d; ++k) {
      distance[k] = variables_[k][step] - transitions[2 * k + 1];
      for (Index l = 0; l < lanes; ++l) {
        // Beyond ±60, G is 0 or 1 to rounding, and its products would turn denormal.
        const double exponent = std::clamp(-transitions[2 * k] * lane(distance[k], l), -60.0, 60.0);
        set_lane(G[k], l, std::exp(exponent));
      }
      G[k] = 1 / (1 + G[k]);
    }
    for (Index s = 0; s < states; ++s) {
      const auto product_without = [&](Index skipped) {
        Pack product = variance_.date_layout().mask()[step];
        for (Index k = 0; k < d; ++k)
          product *= k == skipped ? broadcast(1) : s >> k & 1 ? G[k] : 1 - G[k];
        return product;
      };
      weights_[s][step] = product_without(-1);
      for (Index k = 0; k < d; ++k) {
        const Pack slope = (s >> k & 1 ? 1.0 : -1.0) * G[k] * (1 - G[k]) * product_without(k);
        weights_[(1 + 2 * k) * states + s][step] = slope * distance[k];
        weights_[(2 + 2 * k) * states + s][step] = slope * -transitions[2 * k];
      }
    }
  }
}

void SmoothTransition::mix(Index first, Index step, Pack* matrix) const {
  std::fill_n(matrix, states_.columns(), Pack{});
  for (Index s = 0; s < states_.rows(); ++s) {
    const Pack weight = weights_[first + s][step];
    const double* state = states_[s];
    for (Index e = 0; e < states_.columns(); ++e) matrix[e] += weight * state[e];
  }
}

template <bool with_derivatives, class Size>
[[gnu::flatten]] double SmoothTransition::sum_densities(Size n) {
  Density<Size> density(n, law_);
  for (Index step = 0; step < z_.steps(); ++step) {
    if (step % 256 == 0) poll_interrupt();
    mix(0, step, density.matrix());
    for (Index i = 0; i < n; ++i) density.matrix()[triangle(i) + i] = broadcast(1);
    density.add([&](Index i) { return z_[i][step]; });
    if constexpr (with_derivatives) {
      const Pack* slopes = density.differentiate();
      tail_scores_[step] = variance_.date_layout().mask()[step] * density.tail_score();
      for (Index i = 0, e = 0; i < n; ++i) {
        h_slopes_[i][step] = density.log_h_slope(i) * inverse_h_[i][step];
        for (Index j = 0; j <= i; ++j, ++e) {
          P_slopes_[e][step] = slopes[e];
          precision_[e][step] = density.precision()(i, j);
        }
      }
    }
  }
  return density.objective();
}

template <bool with_derivatives>
double SmoothTransition::evaluate(const Vector& point) {
  const Index n = layout_.series;
  variance_.filter(point.data());
  const double log_h = variance_.standardize(z_, inverse_h_);
  for (Index s = 0; s < layout_.states; ++s) {
    Matrix R = unit_lower(n, point.data() + layout_.state(s));
    for (const auto& [i, j] : pairs_) states_(s, triangle(i) + j) = R(i, j);
    if (!cholesky(R)) return HUGE_VAL;
  }
  set_weights(point.data() + layout_.transitions());
  law_ = Law(n, layout_.student ? point.back() : 0);
  const double each = static_cast<double>(n) * std::log(2 * std::numbers::pi) / 2 - law_.constant();
  return static_cast<double>(variance_.date_layout().dates()) * each + log_h / 2 +
         with_size(n, [&](auto size) { return sum_densities<with_derivatives>(size); });
}

template double SmoothTransition::evaluate<true>(const Vector&);
template double SmoothTransition::evaluate<false>(const Vector&);

void SmoothTransition::through_correlations(const Panel& triangles, Index parameter,
                                            Pack* out) const {
  std::fill_n(out, z_.steps(), Pack{});
  const auto add = [&](Index weight, Index pair, double size) {
    const Pack *w = weights_[weight],
               *slope = triangles[triangle(pairs_[pair].first) + pairs_[pair].second];
    for (Index step = 0; step < z_.steps(); ++step) out[step] += size * w[step] * slope[step];
  };
  if (parameter < layout_.transitions()) {
    const Index place = parameter - layout_.state(0);
    return add(place / layout_.pairs(), place % layout_.pairs(), 1);
  }
  const Index first = (1 + parameter - layout_.transitions()) * layout_.states;
  for (Index s = 0; s < layout_.states; ++s) {
    for (Index pair = 0; pair < layout_.pairs(); ++pair) {
      add(first + s, pair, states_(s, triangle(pairs_[pair].first) + pairs_[pair].second));
    }
  }
}

Vector SmoothTransition::gradient() {
  Panel adjoint = h_slopes_;
  variance_.accumulate(adjoint);
  Vector result = variance_.gradient(adjoint);
  Packs score(z_.steps());
  for (Index p = variance_.size(); p < layout_.tail(); ++p) {
    through_correlations(P_slopes_, p, score.data());
    result.push_back(variance_.date_layout().total(score.data()));
  }
  if (layout_.student) result.push_back(variance_.date_layout().total(tail_scores_.data()));
  for (double& entry : result) entry = -entry;
  return result;
}

Panel SmoothTransition::effects(const Panel& on_h, const Panel& on_P) const {
  Panel result(layout_.size(), z_.steps());
  for (Tangents g(variance_, all_indices(variance_.size())); g.advance();) {
    g.add_products(on_h, result);
  }
  for (Index p = variance_.size(); p < layout_.tail(); ++p)
    through_correlations(on_P, p, result[p]);
  return result;
}

Panel SmoothTransition::scores() const {
  Panel result = effects(h_slopes_, P_slopes_);
  if (layout_.student) std::ranges::copy(tail_scores_, result[layout_.tail()]);
  return result;
}

}  // namespace ccgarch
