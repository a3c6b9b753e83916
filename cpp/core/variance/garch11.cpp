// The univariate GARCH(1,1) likelihood, fused: its value, score and information come from one pass
// that stays in registers. Diagonal first stages spend nearly all their time here.
#include <algorithm>
#include <numbers>

#include "numeric/parallel.hpp"
#include "simd/log_sum.hpp"
#include "simd/size.hpp"
#include "variance/equation.hpp"

namespace ccgarch {
namespace {

// With k parameters: a, A, B, and with leverage (k = 4) the coefficient of a fall's square, while A
// is that of a rise's. All but B multiply a regressor that does not depend on the parameters.
constexpr Index B = 2;

// h and its derivatives, and if `curved` theirs in B. The other second derivatives are zero.
template <Index k, bool curved>
struct State {
  Pack h{}, first[k]{}, second[k]{};

  void advance(const std::array<double, k>& theta, const std::array<const Pack*, k>& news,
               Index s) {
    Pack known = broadcast(theta[0]);
    unrolled<k>([&](auto p) {
      if (curved) second[p] = (p == B ? 2 * first[p] : first[p]) + theta[B] * second[p];
      const Pack regressor = p == 0 ? broadcast(1) : p == B ? h : news[p][s];
      first[p] = regressor + theta[B] * first[p];
      if constexpr (p != 0 && p != B) known += theta[p] * regressor;
    });
    h = known + theta[B] * h;
  }
};

// The lower triangle of Σ weighted·g', by rows.
template <Index k>
struct OuterSum {
  Pack entries[triangle(k)]{};

  Pack& at(Index p, Index q) { return entries[triangle(std::max(p, q)) + std::min(p, q)]; }

  void add(const Pack* weighted, const Pack* g) {
    unrolled<k>([&](auto p) { unrolled<p + 1>([&](auto q) { at(p, q) += weighted[p] * g[q]; }); });
  }

  Matrix halved() {
    Matrix result(k, k);
    unrolled<k>([&](auto p) { unrolled<k>([&](auto q) { result(p, q) = sum(at(p, q)) / 2; }); });
    return result;
  }
};

template <Index k>
class Garch11 final : public Objective {
 public:
  Garch11(const VarianceEquation& data, Index series)
      : date_layout_(data.date_layout()), eps_(data.eps()[series]) {
    const auto lagged = [&](Source source) {
      return data.regressors()[regressor_at(source, 1, series, data.series())];
    };
    presample_ = lane(lagged(Source::square)[0], 0);
    news_[1] = lagged(k == 3 ? Source::square : Source::rise);
    if constexpr (k == 4) news_[3] = lagged(Source::fall);
  }

  [[gnu::flatten]] double value(const Vector& point) override {
    std::copy_n(point.begin(), k, theta_.begin());
    const Pack* mask = date_layout_.mask();
    auto g = first_states<false>();
    LogSum log_h;
    Pack squares{}, slope[k]{};
    OuterSum<k> information;
    for (Index first = 0; first < date_layout_.steps(); first += run) {
      Pack product = broadcast(1);
      for (Index s = first; s < std::min(first + run, date_layout_.steps()); ++s) {
        g.advance(theta_, news_, s);
        product *= where(mask[s], g.h, 1);
        const Pack inverse = mask[s] / g.h, z2 = eps_[s] * eps_[s] * inverse;
        Pack of_log_h[k];
        unrolled<k>([&](auto p) {
          of_log_h[p] = inverse * g.first[p];
          slope[p] += (1 - z2) * of_log_h[p];
        });
        information.add(of_log_h, of_log_h);
        squares += z2;
      }
      log_h.add(product);
    }
    gradient_.resize(k);
    unrolled<k>([&](auto p) { gradient_[p] = sum(slope[p]) / 2; });
    information_ = information.halved();
    const double constant =
        static_cast<double>(date_layout_.dates()) * std::log(2 * std::numbers::pi);
    return (constant + log_h.total() + sum(squares)) / 2;
  }

  Vector gradient() override { return gradient_; }

  Matrix curvature(const Indices& moving, Curvature kind) override {
    return (kind == Curvature::hessian ? hessian() : information_).submatrix(moving);
  }

 private:
  // The product of this many variances stays in range, unless they explode.
  static constexpr Index run = 8;

  // A pass of its own, since most searches end on a known minimum before they ask for it.
  [[gnu::flatten]] Matrix hessian() const {
    auto g = first_states<true>();
    OuterSum<k> total;
    for (Index s = 0; s < date_layout_.steps(); ++s) {
      g.advance(theta_, news_, s);
      const Pack inverse = date_layout_.mask()[s] / g.h, z2 = eps_[s] * eps_[s] * inverse;
      const Pack slope = (1 - z2) * inverse, bend = (2 * z2 - 1) * inverse * inverse;
      Pack weighted[k];
      unrolled<k>([&](auto p) {
        weighted[p] = bend * g.first[p];
        total.at(p, B) += slope * g.second[p];
      });
      total.add(weighted, g.first);
    }
    return total.halved();
  }

  // The state before each stretch. Over a stretch of L dates the old state decays by B^L, and
  // feeds its derivatives in B through those of B^L.
  template <bool curved>
  State<k, curved> first_states() const {
    const std::array<double, k>& theta = theta_;
    State<k, curved> walked, start;
    // Earlier dates leave less than rounding does.
    const double remembered = theta[B] < 0.99 ? 10 - 50 / std::log(theta[B]) : HUGE_VAL;
    const auto first =
        static_cast<Index>(std::max(0.0, static_cast<double>(date_layout_.steps()) - remembered));
    for (Index s = first; s < date_layout_.steps(); ++s) walked.advance(theta, news_, s);
    const auto end = walked;
    const auto L = static_cast<double>(date_layout_.length());
    const double decay = std::pow(theta[B], L), d1 = L * std::pow(theta[B], L - 1);
    const double d2 = curved && L > 1 ? L * (L - 1) * std::pow(theta[B], L - 2) : 0;
    set_lane(start.h, 0, presample_);
    for (Index l = 1; l < lanes; ++l) {
      const auto old = start;
      const auto carry = [&](Pack& entry, Pack added) {
        set_lane(entry, l, lane(added + decay * entry, l - 1));
      };
      carry(start.h, end.h);
      unrolled<k>([&](auto p) {
        const Pack from_h = p == B ? old.h : Pack{};
        carry(start.first[p], end.first[p] + d1 * from_h);
        if (!curved) return;
        carry(start.second[p], end.second[p] + (p == B ? 2 : 1) * d1 * old.first[p] + d2 * from_h);
      });
    }
    return start;
  }

  const DateLayout& date_layout_;
  const Pack* eps_;
  std::array<const Pack*, k> news_{};
  std::array<double, k> theta_{};
  double presample_;
  Vector gradient_;
  Matrix information_;
};

template <Index k>
std::vector<Minimum> fit_each(const Matrix& eps, const Matrix& starts) {
  const Index n = eps.columns();
  Terms needed;
  for (Index i = 0; k == 4 && i < n; ++i) {
    for (Source source : {Source::rise, Source::fall})
      needed.push_back({i, regressor_at(source, 1, i, n)});
  }
  const VarianceEquation data(eps, needed);
  Box box{Vector(k, 0), Vector(k, HUGE_VAL)};
  box.lower[0] = least_intercept;
  std::vector<Minimum> fits(n);
  parallel_for(n, 1000 * static_cast<double>(eps.rows() * n), [&](Index i) {
    Matrix own(starts.rows(), k);
    for (Index row = 0; row < own.rows(); ++row) std::copy_n(starts[row] + k * i, k, own[row]);
    Garch11<k> likelihood(data, i);
    fits[i] = minimize(likelihood, own, box);
  });
  return fits;
}

}  // namespace

std::vector<Minimum> fit_garch11(const Matrix& eps, const Matrix& starts) {
  return starts.columns() == 3 * eps.columns() ? fit_each<3>(eps, starts)
                                               : fit_each<4>(eps, starts);
}

}  // namespace ccgarch
