#include "correlations/engle.hpp"

#include <algorithm>

#include "numeric/parallel.hpp"
#include "simd/dots.hpp"

namespace ccgarch {

// Adds Σ_s weights_s·(x_s·x_s' - target) over each stretch of a block.
void EngleDynamics::sum_news(const Pack* const* series, const Vector& target, Index block,
                             const Vector& weights, Pack* out) const {
  const Index length = group().date_layout.length();
  const auto news = [&](Index i) { return series[i] + block * length; };
  with_size(group().size(), [&](auto n) {
    if constexpr (is_fixed<decltype(n)>) {
      auto sums = scratch(triangle(n));
      for (Index s = 0; s < length; ++s) {
        for (Index i = 0, e = 0; i < n; ++i) {
          for (Index j = 0; j <= i; ++j, ++e) sums[e] += weights[s] * news(i)[s] * news(j)[s];
        }
      }
      for (Index e = 0; e < triangle(n); ++e) out[e] += sums[e];
    } else {
      Panel weighted(n, length, Unset{});
      for (Index i = 0; i < n; ++i) {
        for (Index s = 0; s < length; ++s) weighted[i][s] = weights[s] * news(i)[s];
      }
      all_dots<Part::lower>(n, n, length, weighted.from(0), news,
                            [&](Index i, Index j, Pack x) { out[triangle(i) + j] += x; });
    }
  });
  const double total = std::reduce(weights.begin(), weights.end());
  for (Index e = 0; e < entries_; ++e) out[e] -= total * target[e];
}

EngleDynamics::EngleDynamics(const Group& series, const Vector& phi)
    : Dynamics(series, series.model.dynamic_size()),
      asymmetric_(!series.falls.empty()),
      alpha_(phi[0]),
      beta_(phi[1]),
      gamma_(asymmetric_ ? phi[2] : 0),
      entries_(triangle(group().size())),
      starts_(group().date_layout.blocks(), state_size(), Unset{}) {
  // What is left of each step's news at the end of its stretch, and that share's derivative in β.
  const Index length = group().date_layout.length();
  Vector left(length), by_alpha(length), by_gamma(length);
  double decay = 1, feed = 0;
  for (Index s = length - 1; s >= 0; --s) {
    left[s] = decay;
    by_alpha[s] = alpha_ * feed;
    by_gamma[s] = gamma_ * feed;
    feed = decay + beta_ * feed;
    decay = decay > negligible ? decay * beta_ : 0;
    if (decay == 0 && feed < negligible) feed = 0;
  }
  const double operations = 4.0 * static_cast<double>(entries_ * group().date_layout.dates());
  parallel_for(starts_.columns(), operations, [&](Index block) {
    poll_interrupt();
    Pack *S = starts_[block], *D = S + entries_;
    std::fill_n(S, state_size(), Pack{});
    sum_news(series.lagged.data(), series.target, block, left, S);
    sum_news(series.lagged.data(), series.target, block, by_alpha, D);
    if (!asymmetric_) return;
    sum_news(series.falls.data(), series.fall_target, block, left, D + entries_);
    sum_news(series.falls.data(), series.fall_target, block, by_gamma, D);
  });

  const auto links = static_cast<double>(entries_ * starts_.columns() * lanes);
  parallel_for((entries_ + chained - 1) / chained, 12 * links, [&](Index item) {
    chain(item * chained, std::min(chained, entries_ - item * chained), decay, feed);
  });
}

// From what each stretch adds to some entries, to their values before it. A stretch leaves `decay`
// of an old state, and `feed` is that share's derivative in β.
void EngleDynamics::chain(Index first, Index count, double decay, double feed) {
  double s[chained]{}, d[chained]{}, a[chained]{};
  for (Index block = 0; block < starts_.columns(); ++block) {
    Pack *S = starts_[block] + first, *D = S + entries_, *A = D + entries_;
    for (Index e = 0; e < count; ++e) {
      const Pack a_added = asymmetric_ ? A[e] : Pack{};
      Pack s_before{}, d_before{}, a_before{};
      for (Index l = 0; l < lanes; ++l) {
        set_lane(s_before, l, s[e]);
        set_lane(d_before, l, d[e]);
        set_lane(a_before, l, a[e]);
        d[e] = (lane(D[e], l) + feed * (alpha_ * s[e] + gamma_ * a[e])) + decay * d[e];
        s[e] = lane(S[e], l) + decay * s[e];
        a[e] = lane(a_added, l) + decay * a[e];
      }
      S[e] = s_before;
      D[e] = d_before;
      if (asymmetric_) A[e] = a_before;
    }
  }
}

void EngleDynamics::restart(Index block, Pack* slopes) const {
  std::copy_n(starts_[block], state_size(), slopes);
}

void EngleDynamics::advance(Index step, Pack* slopes, Pack* Q) const {
  const double alpha = alpha_, beta = beta_, *target = group().target.data();
  const Pack* const* news = group().lagged.data();
  Pack *S = slopes, *D = slopes + entries_;
  with_size(group().size(), [&](auto n) {
    // The news is gathered in the last row of Q, which is written last.
    Pack* z = Q + triangle(n - 1);
    for (Index i = 0; i < n; ++i) z[i] = news[i][step];
    for (Index i = 0, e = 0; i < n; ++i) {
      const Pack z_i = z[i];
      for (Index j = 0; j <= i; ++j, ++e) {
        const double bar = target[e];
        const Pack old = S[e], next = (z_i * z[j] - bar) + beta * old;
        D[e] = alpha * old + beta * D[e];
        S[e] = next;
        Q[e] = bar + alpha * next;
      }
    }
  });
  if (asymmetric_) advance_falls(step, slopes, Q);
}

void EngleDynamics::advance_falls(Index step, Pack* slopes, Pack* Q) const {
  const double beta = beta_, gamma = gamma_, *target = group().fall_target.data();
  const Pack* const* falls = group().falls.data();
  Pack *D = slopes + entries_, *A = D + entries_;
  with_size(group().size(), [&](auto n) {
    for (Index i = 0, e = 0; i < n; ++i) {
      const Pack fall = falls[i][step];
      for (Index j = 0; j <= i; ++j, ++e) {
        const Pack old = A[e], next = (fall * falls[j][step] - target[e]) + beta * old;
        D[e] += gamma * old;
        A[e] = next;
        Q[e] += gamma * next;
      }
    }
  });
}

void EngleDynamics::add_news_response(Index step, const Pack* weights, double scale,
                                      Panel& out) const {
  add_square_response(group().lagged.data(), step, weights, alpha_ * scale, out);
  if (asymmetric_) add_square_response(group().falls.data(), step, weights, gamma_ * scale, out);
}

}  // namespace ccgarch
