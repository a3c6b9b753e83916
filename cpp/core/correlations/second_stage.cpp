// The second stage's part of the two-step sandwich, in O(T·N³) time and with no T×N² array.
//
// ln h_{t-1} moves every later Q through the news z_{t-1}, so its weight needs the discounted sum
// Γ_t = M_t + β·Γ_{t+1}. Each stretch first sums its own M; the later stretches' share follows once
// all are known.
#include "correlations/dynamic.hpp"
#include "correlations/information.hpp"
#include "numeric/parallel.hpp"
#include "simd/dots.hpp"

namespace ccgarch {
namespace {

std::vector<Panel> blank_panels(Index count, Index columns, Index steps) {
  std::vector<Panel> panels;
  while (std::ssize(panels) < count) panels.emplace_back(columns, steps);
  return panels;
}

// SecondStage, laid out for SIMD.
struct Sums {
  Sums(Index m, Index n, Index steps)
      : scores(m, steps), information(m, m), log_h_weights(blank_panels(m, n, steps)) {}

  void add(const Sums& group, const Indices& series) {
    const auto add_column = [&](const Pack* x, Pack* total) {
      for (Index s = 0; s < scores.steps(); ++s) total[s] += x[s];
    };
    for (Index a = 0; a < scores.columns(); ++a) {
      add_column(group.scores[a], scores[a]);
      for (Index b = 0; b <= a; ++b) information(a, b) += group.information(a, b);
      for (Index i = 0; i < std::ssize(series); ++i) {
        add_column(group.log_h_weights[a][i], log_h_weights[a][series[i]]);
      }
    }
  }

  Panel scores;
  Matrix information;  // its lower triangle
  std::vector<Panel> log_h_weights;
};

Index columns(const Vector& phi, Summand summand) {
  return summand == Summand::likelihood ? 1 : std::ssize(phi);
}

class GroupSums {
 public:
  GroupSums(const Dynamics& dynamics, const Vector& phi, Summand summand)
      : dynamics_(dynamics),
        summand_(summand),
        law_(dynamics.group().law(phi)),
        date_layout_(dynamics.group().date_layout),
        n_(dynamics.group().size()),
        m_(columns(phi, summand)),
        entries_(with_size(n_, [](auto n) -> Index { return triangle(padded(n)); })),
        sums_(m_, n_, date_layout_.steps()),
        information_(m_ * m_, date_layout_.steps(), Unset{}),
        through_news_(blank_panels(m_, n_, date_layout_.steps())),
        gamma_(date_layout_.blocks(), m_ * entries_) {}

  Sums run() {
    const double operations = dynamics_.group().operations();
    const auto weights = [&] { return Panel(date_layout_.length(), m_ * entries_); };
    parallel_with(weights, date_layout_.blocks(), 5 * operations, [&](Index block, Panel& M) {
      with_size(n_, [&](auto n) { weigh_block(n, block, M); });
      discount_own_stretches(block, M);
    });
    chain_stretches();
    parallel_for(date_layout_.blocks(), 4 * operations / static_cast<double>(n_),
                 [&](Index block) { add_later_stretches(block); });
    collect();
    return std::move(sums_);
  }

 private:
  template <class Size>
  [[gnu::flatten]] void weigh_block(Size n, Index block, Panel& M) {
    Density<Size> density(n, law_);
    StepInformation at(n, density);
    const Index dynamic = dynamics_.parameters();
    Packs slopes(dynamics_.state_size());
    auto r = scratch(n);
    const auto slope = rows_of(slopes.data(), triangle(n));
    walk(dynamics_, block, slopes.data(), density.matrix(), [&](Index step) {
      const Pack mask = date_layout_.mask()[step];
      density.add(dynamics_.group().at(step));
      if (summand_ == Summand::likelihood) {
        return weigh_likelihood(density, step, M[step - block * date_layout_.length()]);
      }
      const Pack* score_weights = at.differentiate();
      for (Index a = 0; a < m_; ++a) {
        Pack* weights = M[step - block * date_layout_.length()] + a * entries_;
        if (a < dynamic) {
          at.weigh(slope(a), mask, weights, r.data());
          if (dynamic < m_) at.apply_law(weights, r.data());
          sums_.scores[a][step] = mask * dot(score_weights, slope(a), triangle(n));
        } else {
          at.weigh_tail(mask, weights, r.data());
          sums_.scores[a][step] = mask * density.tail_score();
        }
        for (Index i = 0; i < n; ++i) sums_.log_h_weights[a][i][step] = r[i];
        for (Index b = 0; b <= a; ++b) {
          information_[a * m_ + b][step] =
              b < dynamic ? dot(weights, slope(b), triangle(n)) : broadcast(law_.tail);
        }
      }
    });
  }

  template <class Size>
  void weigh_likelihood(Density<Size>& density, Index step, Pack* weights) {
    const Pack mask = date_layout_.mask()[step];
    sums_.scores[0][step] = mask * density.log_density();
    const Pack* slope = density.differentiate();
    for (Index e = 0; e < triangle(n_); ++e) weights[e] = mask * slope[e];
    for (Index i = 0; i < n_; ++i) {
      sums_.log_h_weights[0][i][step] = mask * (density.log_h_slope(i) + 0.5);
    }
  }

  void add_news(Index step, const Pack* gamma, double scale) {
    for (Index a = 0; a < m_; ++a) {
      dynamics_.add_news_response(step, gamma + a * entries_, scale, through_news_[a]);
    }
  }

  void discount_own_stretches(Index block, const Panel& M) {
    const double beta = dynamics_.decay();
    Pack* gamma = gamma_[block];
    for (Index s = date_layout_.length() - 1; s >= 0; --s) {
      const Pack* weights = M[s];
      for (Index e = 0; e < m_ * entries_; ++e) gamma[e] = weights[e] + beta * gamma[e];
      add_news(block * date_layout_.length() + s, gamma, 1);
    }
  }

  // From each stretch's own sum to the whole Γ just after it.
  void chain_stretches() {
    const double decay = std::pow(dynamics_.decay(), static_cast<double>(date_layout_.length()));
    Vector later(m_ * entries_);
    for (Index block = date_layout_.blocks() - 1; block >= 0; --block) {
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
    for (Index s = date_layout_.length() - 1; s >= 0; --s) {
      discount *= dynamics_.decay();
      if (discount < negligible) break;
      add_news(block * date_layout_.length() + s, gamma_[block], discount);
    }
  }

  void collect() {
    Panel led(n_, date_layout_.steps(), Unset{});
    for (Index a = 0; a < m_; ++a) {
      for (Index b = 0; b <= a; ++b) {
        sums_.information(a, b) = date_layout_.total(information_[a * m_ + b]);
      }
      for (Index i = 0; i < n_; ++i) date_layout_.lead(through_news_[a][i], led[i]);
      dynamics_.pass_on(led);
      for (Index i = 0; i < n_; ++i) {
        for (Index s = 0; s < date_layout_.steps(); ++s) sums_.log_h_weights[a][i][s] += led[i][s];
      }
    }
  }

  const Dynamics& dynamics_;
  Summand summand_;
  Law law_;
  const DateLayout& date_layout_;
  Index n_, m_, entries_;
  Sums sums_;
  Panel information_;
  std::vector<Panel> through_news_;  // the weights of ln h_{t-1}
  Panel gamma_;                      // for each block
};

// A batch of groups runs side by side, and is then added in order.
Sums sum_over_groups(const Sample& sample, const Vector& phi, Summand summand) {
  if (sample.data.pairs.empty())
    return GroupSums(*make_dynamics(sample, 0, phi), phi, summand).run();
  Sums total(columns(phi, summand), sample.z.columns(), sample.date_layout.steps());
  const Index batch = 16 * thread_limit;
  std::vector parts(std::min(batch, sample.groups()), Sums(0, 0, 0));
  for (Index first = 0; first < sample.groups(); first += batch) {
    const Index count = std::min(batch, sample.groups() - first);
    parallel_for(count, 5 * sample.operations() * count / sample.groups(), [&](Index k) {
      parts[k] = GroupSums(*make_dynamics(sample, first + k, phi), phi, summand).run();
    });
    for (Index k = 0; k < count; ++k) total.add(parts[k], Group(sample, first + k).series);
  }
  return total;
}

}  // namespace

SecondStage second_stage(const Sample& sample, const Vector& phi, Summand summand) {
  const Sums sums = sum_over_groups(sample, phi, summand);
  SecondStage result{sample.date_layout.unpack(sums.scores), sums.information, {}};
  result.information.mirror_lower();
  for (const Panel& weights : sums.log_h_weights) {
    result.log_h_weights.push_back(sample.date_layout.unpack(weights));
  }
  return result;
}

}  // namespace ccgarch
