// Several series' regressions one date at a time, from a given state.
#include <algorithm>
#include <tuple>

#include "numeric/interrupt.hpp"
#include "univariate/volatility.hpp"

namespace ccgarch {
namespace {

// Gives what is owed to this date, and moves the rest one date nearer.
double take_first(double* owed, Index count) {
  if (count == 0) return 0;
  const double first = owed[0];
  std::copy(owed + 1, owed + count, owed);
  owed[count - 1] = 0;
  return first;
}

class MarginFilter {
 public:
  explicit MarginFilter(const FrozenMargin& margin)
      : data_(margin.model),
        point_(margin.point),
        at_(data_),
        volatility_(make_volatility(data_, point_)) {}

  // Gives e and h. `added` joins v, and `row` is an innovation or else a y.
  std::pair<double, double> step(double* state, double added, double row,
                                 bool is_innovation) const {
    double *to_means = state, *to_variances = state + data_.ma;
    const double v = take_first(to_variances, data_.variance_lags()) + added;
    const double h = std::visit([&](const auto& x) { return x.variance(v); }, volatility_);
    const double mean =
        take_first(to_means, data_.ma) + (data_.in_mean ? point_[at_.lambda] * h : 0);
    const double e = is_innovation ? row * std::sqrt(h) : row - mean;
    const News<double> news = std::visit([&](const auto& x) { return x.news(e, v); }, volatility_);
    add(to_means, at_.theta, at_.delta, e);
    add(to_variances, at_.alpha, at_.gamma, news[0]);
    add(to_variances, at_.gamma, at_.beta, news[1]);
    add(to_variances, at_.beta, at_.power, v);
    return {e, h};
  }

 private:
  void add(double* owed, Index first, Index last, double value) const {
    for (Index p = first; p < last; ++p) owed[p - first] += point_[p] * value;
  }

  const Regression& data_;
  const Vector& point_;
  Places at_;
  Volatility volatility_;
};

// Passes one date's residuals on to the later variances.
class LinkFilter {
 public:
  explicit LinkFilter(const VarianceLinks& links)
      : links_(links), squares_(links.level.size()), falls_(squares_) {}

  void pass_on(const double* e, const double* h, const Indices& first, Index t, Matrix& state) {
    const Index n = std::ssize(squares_), lags = links_.weights.columns();
    for (Index k = 0; k < std::ssize(links_.pairs); ++k) {
      const auto [to, from] = links_.pairs[k];
      const double square = t < first[from] ? links_.level[from] : e[from] * e[from];
      for (Index lag = 0; lag < lags; ++lag) state(to, lag) += links_.weights(k, lag) * square;
    }
    double all_squares = 0, all_falls = 0;
    for (Index j = 0; j < n; ++j) {
      const bool known = t >= first[j];
      squares_[j] = known ? std::min(e[j] * e[j], largest_square * h[j]) / links_.level[j] : 1;
      falls_[j] = known ? 2 * squares_[j] * (e[j] < 0) : 1;
      all_squares += squares_[j];
      all_falls += falls_[j];
    }
    const double others = static_cast<double>(std::max<Index>(n - 1, 1));
    for (Index i = 0; i < n; ++i) {
      const double* weight = links_.channels[i];
      double& long_run = state(i, lags);
      long_run = long_run_memory * long_run + (1 - long_run_memory) * squares_[i];
      state(i, 0) += weight[0] * (all_squares - squares_[i]) / others +
                     weight[1] * (all_falls - falls_[i]) / others + weight[2] * long_run;
    }
  }

 private:
  const VarianceLinks& links_;
  Vector squares_, falls_;
};

}  // namespace

MarginPaths continue_margins(const Matrix& rows, bool innovations, const Matrix& intercepts,
                             const std::vector<FrozenMargin>& margins, const Indices& first,
                             const std::optional<VarianceLinks>& links) {
  const Index n = rows.columns(), length = intercepts.rows();
  const std::vector<MarginFilter> filters(margins.begin(), margins.end());
  std::optional<LinkFilter> link_filter(links);
  MarginPaths paths{Matrix(rows.rows(), n), Matrix(rows.rows(), n), std::vector<Vector>(n), {}};
  for (Index row = 0; row < rows.rows(); ++row) {
    if (row % 64 == 0) poll_interrupt();
    const Index t = row % length;
    for (Index i = 0; t == 0 && i < n; ++i) paths.states[i] = margins[i].state;
    if (links && t == 0) paths.link_state = links->state;
    for (Index i = 0; i < n; ++i) {
      const double linked = links ? take_first(paths.link_state[i], links->weights.columns()) : 0;
      if (t < first[i]) continue;
      std::tie(paths.e(row, i), paths.h(row, i)) = filters[i].step(
          paths.states[i].data(), intercepts(t, i) + linked, rows(row, i), innovations);
    }
    if (links) link_filter->pass_on(paths.e[row], paths.h[row], first, t, paths.link_state);
  }
  return paths;
}

}  // namespace ccgarch
