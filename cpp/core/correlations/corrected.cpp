#include "correlations/corrected.hpp"

#include <algorithm>

#include "numeric/parallel.hpp"

namespace ccgarch {

CorrectedDynamics::CorrectedDynamics(Group series, const Vector& phi)
    : Dynamics(std::move(series), 3),
      alpha_(phi[0]),
      beta_(phi[1]),
      entries_(triangle(group().size())),
      news_(group(), phi),
      intercepts_(entries_, 3),
      starts_(group().date_layout.blocks(), state_size()) {
  const auto& S = news_.target;
  for (Index i = 0; i < group().size(); ++i) x_.push_back(news_.lagged[0][i]);
  for (Index e = 0; e < entries_; ++e) {
    for (Index k = 0; k < 3; ++k) {
      intercepts_(e, k) = (1 - alpha_ - beta_) * S[k][e] - (k > 0 ? S[0][e] : 0);
    }
  }
  // Each stretch is first walked from zero, and the state before it then decays over its length.
  const Index length = group().date_layout.length();
  const double operations = 16.0 * static_cast<double>(entries_ * group().date_layout.dates());
  parallel_for(starts_.columns(), operations, [&](Index block) {
    poll_interrupt();
    Packs Q(entries_);
    for (Index s = 0; s < length; ++s) advance(block * length + s, starts_[block], Q.data());
  });
  const auto L = static_cast<double>(length);
  const double decay = std::pow(beta_, L), feed = L * std::pow(beta_, L - 1);
  for (Index e = 0; e < entries_; ++e) {
    double before[3] = {S[1][e], S[2][e], S[0][e]};
    for (Index block = 0; block < starts_.columns(); ++block) {
      for (Index l = 0; l < lanes; ++l) {
        const double fed[3] = {0, feed * before[2], 0};
        for (Index k = 0; k < 3; ++k) {
          Pack& start = starts_[block][k * entries_ + e];
          const double added = lane(start, l);
          set_lane(start, l, before[k]);
          before[k] = added + fed[k] + decay * before[k];
        }
      }
    }
  }
}

void CorrectedDynamics::restart(Index block, Pack* slopes) const {
  std::copy_n(starts_[block], state_size(), slopes);
}

void CorrectedDynamics::advance(Index step, Pack* slopes, Pack* Q) const {
  const double alpha = alpha_, beta = beta_, *intercept = intercepts_[0];
  Pack *by_alpha = slopes, *by_beta = by_alpha + entries_, *level = by_beta + entries_;
  const auto x = news_.lagged[0].from(step), x_alpha = news_.lagged[1].from(step),
             x_beta = news_.lagged[2].from(step);
  with_size(group().size(), [&](auto n) {
    for (Index i = 0, e = 0; i < n; ++i) {
      const Pack own = alpha * *x(i), own_alpha = *x(i) + alpha * *x_alpha(i),
                 own_beta = alpha * *x_beta(i);
      for (Index j = 0; j <= i; ++j, ++e, intercept += 3) {
        const Pack old = level[e], other = *x(j);
        by_alpha[e] = intercept[1] + own_alpha * other + own * *x_alpha(j) + beta * by_alpha[e];
        by_beta[e] = (intercept[2] + old) + own_beta * other + own * *x_beta(j) + beta * by_beta[e];
        Q[e] = level[e] = intercept[0] + own * other + beta * old;
      }
    }
  });
}

void CorrectedDynamics::add_news_response(Index step, const Pack* weights, double scale,
                                          Panel& out) const {
  add_square_response(x_.data(), step, weights, alpha_ * scale, out);
}

// ln x²_t = ln q_t + ln z²_t, and q_{t+1} grows with α·x²_t. With u_t the weight of ln x²_t alone,
// that of q_t is λ_t = u_t/q_t + (α·z²_t + β)·λ_{t+1}.
void CorrectedDynamics::pass_on(Panel& weights) const {
  const DateLayout& date_layout = group().date_layout;
  Packs factor(date_layout.steps()), lambda(date_layout.steps()), later(date_layout.steps());
  for (Index i = 0; i < group().size(); ++i) {
    const Pack *z = group().z[i], *q = news_.q[i];
    for (Index s = 0; s < date_layout.steps(); ++s) {
      factor[s] = alpha_ * z[s] * z[s] + beta_;
      lambda[s] = weights[i][s] / q[s];
    }
    date_layout.recur<Time::backwards>(factor.data(), 0, lambda.data());
    date_layout.lead(lambda.data(), later.data());
    for (Index s = 0; s < date_layout.steps(); ++s)
      weights[i][s] += alpha_ * q[s] * z[s] * z[s] * later[s];
  }
}

}  // namespace ccgarch
