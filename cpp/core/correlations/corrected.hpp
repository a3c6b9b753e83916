// Aielli's (2013) DCC: Q_t = (1-α-β)·S + α·x_{t-1}x'_{t-1} + β·Q_{t-1}, with x = √diag(Q)·z. S is
// the correlation matrix of x, so it moves with α and β.
#pragma once

#include "correlations/dynamics.hpp"

namespace ccgarch {

// Entry 0 of an array is a value, and entries 1 and 2 its derivatives in α and β.
struct CorrectedNews {
  CorrectedNews(const Group& group, const Vector& phi);

  Panel q;                      // diag Q_t
  std::array<Panel, 3> lagged;  // x_{t-1}
  std::array<Vector, 3> target;
};

class CorrectedDynamics final : public Dynamics {
 public:
  CorrectedDynamics(Group group, const Vector& phi);

  void restart(Index block, Pack* slopes) const override;
  void advance(Index step, Pack* slopes, Pack* Q) const override;
  double decay() const override { return beta_; }
  void add_news_response(Index step, const Pack* weights, double scale, Panel& out) const override;
  void pass_on(Panel& weights) const override;

 private:
  double alpha_, beta_;
  Index entries_;
  CorrectedNews news_;
  std::vector<const Pack*> x_;
  Matrix intercepts_;  // (1-α-β)·S and its derivatives, a row for each entry
  Panel starts_;       // ∂Q/∂α, ∂Q/∂β and Q before each block
};

}  // namespace ccgarch
