#pragma once

#include "correlations/dynamics.hpp"

namespace ccgarch {

// Engle's (2002) DCC, written Q_t = Q̄ + α·S_t with S_t = (z_{t-1}z'_{t-1} - Q̄) + β·S_{t-1}.
// S is ∂Q/∂α, so the slopes are the whole state. The asymmetric model adds γ·A_t, with A built
// from the falls as S is from z.
class EngleDynamics final : public Dynamics {
 public:
  EngleDynamics(const Group& series, const Vector& phi);

  void restart(Index block, Pack* slopes) const override;
  void advance(Index step, Pack* slopes, Pack* Q) const override;
  double decay() const override { return beta_; }
  void add_news_response(Index step, const Pack* weights, double scale, Panel& out) const override;

 private:
  static constexpr Index chained = 128;  // the entries that one thread chains at a time

  void sum_news(const Pack* const* series, const Vector& target, Index block, const Vector& weights,
                Pack* out) const;
  void chain(Index first, Index count, double decay, double feed);
  void advance_falls(Index step, Pack* slopes, Pack* Q) const;

  bool asymmetric_;
  double alpha_, beta_, gamma_;
  Index entries_;
  Panel starts_;  // the slopes before each block
};

}  // namespace ccgarch
