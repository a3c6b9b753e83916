// The second stage's part of the two-step sandwich, in O(T·N³) time and with no T×N² array.
//
// ln h_{t-1} moves every later Q through the news z_{t-1}, so its weight needs the discounted sum
// Γ_t = M_t + β·Γ_{t+1}. Each stretch first sums its own M; the later stretches' share follows once
// all are known.
#include "correlation/dynamic.hpp"
#include "correlation/information.hpp"

namespace ccgarch {
namespace {

class SecondStageSums {
 public:
  explicit SecondStageSums(const Dynamics& dynamics)
      : dynamics_(dynamics),
        fold_(dynamics.sample().fold),
        n_(dynamics.sample().series()),
        m_(dynamics.parameters()),
        entries_(triangle(n_)),
        scores_(m_, fold_.steps()),
        information_(m_ * m_, fold_.steps()),
        direct_(m_, Panel(n_, fold_.steps())),
        through_news_(direct_),
        gamma_(fold_.blocks(), m_ * entries_) {}

  SecondStage run() {
    Panel M(fold_.length(), m_ * entries_);
    for (Index block = 0; block < fold_.blocks(); ++block) {
      with_size(n_, [&](auto n) { weigh_block(n, block, M); });
      discount_own_stretches(block, M);
    }
    chain_stretches();
    for (Index block = 0; block < fold_.blocks(); ++block) add_later_stretches(block);
    return collect();
  }

 private:
  template <class Size>
  void weigh_block(Size n, Index block, Panel& M) {
    StepInformation<Size> at(n);
    Packs slopes(m_ * entries_);
    auto r = scratch(n);
    const auto slope = rows_of(slopes.data(), entries_);
    walk(dynamics_, block, slopes.data(), at.matrix(), [&](Index step) {
      const Pack mask = fold_.mask()[step];
      at.factorize(dynamics_.sample().z, step);
      for (Index a = 0; a < m_; ++a) {
        Pack* weights = M[step - block * fold_.length()] + a * entries_;
        at.weigh(slope(a), mask, weights, r.data());
        scores_[a][step] = mask * dot(at.slope(), slope(a), triangle(n));
        for (Index i = 0; i < n; ++i) direct_[a][i][step] = r[i];
        for (Index b = 0; b <= a; ++b) {
          information_[a * m_ + b][step] = dot(weights, slope(b), triangle(n));
        }
      }
    });
  }

  void add_news(Index step, const Pack* gamma, double scale) {
    for (Index a = 0; a < m_; ++a) {
      dynamics_.add_news_response(step, gamma + a * entries_, scale, through_news_[a]);
    }
  }

  void discount_own_stretches(Index block, const Panel& M) {
    const double beta = dynamics_.decay();
    Pack* gamma = gamma_[block];
    for (Index s = fold_.length() - 1; s >= 0; --s) {
      const Pack* weights = M[s];
      for (Index e = 0; e < m_ * entries_; ++e) gamma[e] = weights[e] + beta * gamma[e];
      add_news(block * fold_.length() + s, gamma, 1);
    }
  }

  // From each stretch's own sum to the whole Γ just after it.
  void chain_stretches() {
    const double decay = std::pow(dynamics_.decay(), static_cast<double>(fold_.length()));
    Vector later(m_ * entries_);
    for (Index block = fold_.blocks() - 1; block >= 0; --block) {
      for (Index e = 0; e < m_ * entries_; ++e) {
        const Pack own = gamma_[block][e];
        for (Index l = lanes - 1; l >= 0; --l) {
          set_lane(gamma_[block][e], l, later[e]);
          later[e] = lane(own, l) + decay * later[e];
        }
      }
    }
  }

  void add_later_stretches(Index block) {
    poll_interrupt();
    double discount = 1;
    for (Index s = fold_.length() - 1; s >= 0; --s) {
      discount *= dynamics_.decay();
      if (discount < 1e-30) break;
      add_news(block * fold_.length() + s, gamma_[block], discount);
    }
  }

  SecondStage collect() {
    SecondStage result{fold_.unpack(scores_), Matrix(m_, m_), {}};
    Packs led(fold_.steps());
    for (Index a = 0; a < m_; ++a) {
      for (Index b = 0; b <= a; ++b) {
        result.information(a, b) = fold_.total(information_[a * m_ + b]);
      }
      for (Index i = 0; i < n_; ++i) {
        fold_.lead(through_news_[a][i], led.data());
        for (Index s = 0; s < fold_.steps(); ++s) direct_[a][i][s] += led[s];
      }
      result.log_h_weights.push_back(fold_.unpack(direct_[a]));
    }
    result.information.mirror_lower();
    return result;
  }

  const Dynamics& dynamics_;
  const Fold& fold_;
  Index n_, m_, entries_;
  Panel scores_, information_;
  std::vector<Panel> direct_, through_news_;  // the weights of ln h_t and of ln h_{t-1}
  Panel gamma_;                               // for each block
};

}  // namespace

SecondStage second_stage(const Dynamics& dynamics) { return SecondStageSums(dynamics).run(); }

}  // namespace ccgarch
