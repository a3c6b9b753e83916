#include "correlation/engle.hpp"

#include <algorithm>

#include "numeric/parallel.hpp"
#include "simd/dots.hpp"

namespace ccgarch {

// Σ_s weights_s·(z_{s-1}z'_{s-1} - Q̄) over each stretch of a block.
void EngleDynamics::sum_news(Index block, const Vector& weights, Pack* out) const {
  const Index length = group().fold.length();
  const auto news = [&](Index i) { return group().lagged[i] + block * length; };
  with_size(group().size(), [&](auto n) {
    if constexpr (is_fixed<decltype(n)>) {
      auto sums = scratch(triangle(n));
      for (Index s = 0; s < length; ++s) {
        for (Index i = 0, e = 0; i < n; ++i) {
          for (Index j = 0; j <= i; ++j, ++e) sums[e] += weights[s] * news(i)[s] * news(j)[s];
        }
      }
      std::ranges::copy(sums, out);
    } else {
      Panel weighted(n, length);
      for (Index i = 0; i < n; ++i) {
        for (Index s = 0; s < length; ++s) weighted[i][s] = weights[s] * news(i)[s];
      }
      all_dots<Part::lower>(n, n, length, weighted.from(0), news,
                            [&](Index i, Index j, Pack x) { out[triangle(i) + j] = x; });
    }
  });
  const double total = std::reduce(weights.begin(), weights.end());
  for (Index e = 0; e < entries_; ++e) out[e] -= total * group().target[e];
}

EngleDynamics::EngleDynamics(Group series, const Vector& phi)
    : Dynamics(std::move(series), 2),
      alpha_(phi[0]),
      beta_(phi[1]),
      entries_(triangle(group().size())),
      starts_(group().fold.blocks(), 2 * entries_) {
  // What is left of each step's news at the end of its stretch, in S and in ∂Q/∂β.
  const Index length = group().fold.length();
  Vector in_s(length), in_d(length);
  double decay = 1, feed = 0;
  for (Index s = length - 1; s >= 0; --s) {
    in_s[s] = decay;
    in_d[s] = feed;
    feed = alpha_ * decay + beta_ * feed;
    decay = decay > negligible ? decay * beta_ : 0;
    if (decay == 0 && feed < negligible) feed = 0;
  }
  const double operations = 4.0 * static_cast<double>(entries_ * group().fold.dates());
  parallel_for(starts_.columns(), operations, [&](Index block) {
    poll_interrupt();
    sum_news(block, in_s, starts_[block]);
    sum_news(block, in_d, starts_[block] + entries_);
  });

  Vector s_before(entries_), d_before(entries_);
  for (Index block = 0; block < starts_.columns(); ++block) {
    Pack *S = starts_[block], *D = S + entries_;
    for (Index e = 0; e < entries_; ++e) {
      double s = s_before[e], d = d_before[e];
      const Pack s_added = S[e], d_added = D[e];
      for (Index l = 0; l < lanes; ++l) {
        set_lane(S[e], l, s);
        set_lane(D[e], l, d);
        d = (lane(d_added, l) + feed * s) + decay * d;
        s = lane(s_added, l) + decay * s;
      }
      s_before[e] = s;
      d_before[e] = d;
    }
  }
}

void EngleDynamics::restart(Index block, Pack* slopes) const {
  std::copy_n(starts_[block], 2 * entries_, slopes);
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
}

// ∂z_i/∂ln h_i = -z_i/2, and z_i enters its own square twice.
void EngleDynamics::add_news_response(Index step, const Pack* weights, double scale,
                                      Panel& out) const {
  const Pack* const* news = group().lagged.data();
  const double factor = -alpha_ * scale / 2;
  with_size(group().size(), [&](auto n) {
    auto z = scratch(n), product = scratch(n);
    for (Index i = 0; i < n; ++i) {
      z[i] = news[i][step];
      const Pack* row = weights + triangle(i);
      for (Index j = 0; j < i; ++j) product[j] += row[j] * z[i];
      product[i] = dot(row, z.data(), i) + 2 * row[i] * z[i];
    }
    for (Index i = 0; i < n; ++i) out[i][step] += factor * z[i] * product[i];
  });
}

}  // namespace ccgarch
