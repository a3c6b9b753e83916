// A regression's residuals and variances on one sample, and their derivatives.
//
// The recursion need not be linear in its state, so it runs one date at a time. Around it the lanes
// follow consecutive dates, and in its derivatives they follow parameters.
#pragma once

#include "univariate/volatility.hpp"

namespace ccgarch {

// `width` values for each date, with zeros for some dates before the sample and a pack's after it.
template <class Value>
class Timeline {
 public:
  Timeline(Index dates, Index before, Index width = 1)
      : before_(before), width_(width), values_((before + dates + lanes) * width) {}

  Value& operator()(Index t, Index column = 0) { return values_[(before_ + t) * width_ + column]; }
  const Value& operator()(Index t, Index column = 0) const {
    return values_[(before_ + t) * width_ + column];
  }
  void clear() { std::ranges::fill(values_, Value{}); }

 private:
  Index before_, width_;
  Storage<Value> values_;
};

inline Pack load(const Timeline<double>& series, Index t) { return load(&series(t)); }
inline void store(Pack x, Timeline<double>& series, Index t) {
  std::memcpy(&series(t), &x, sizeof x);
}
inline double entry(const Pack* row, Index p) { return lane(row[p / lanes], p % lanes); }

class RegressionFilter {
 public:
  explicit RegressionFilter(const Regression& data);

  // Sets the values before the sample, and then all the others.
  void start(const Vector& point);
  void run(const Vector& point);
  // The state of `regression_start`.
  Vector state() const;
  // Sets the slopes, at the point last run.
  void differentiate();

  const Places at;
  const Index dates, lags, packs;  // packs hold a row of derivatives
  Timeline<double> e, log_h, inverse_sd;
  Timeline<Pack> mean_slopes, log_h_slopes;  // ∂e/√h and ∂ln h

 private:
  template <class Equation>
  void set_level(const Equation& equation);
  template <class Equation>
  void recur(const Equation& equation);
  template <class Equation>
  void linearize(const Equation& equation);
  Vector level_slopes(const Vector& of_constant) const;
  void seed_tangents(const Vector& of_constant);
  void carry_tangents(const Vector& of_constant);

  // A coefficient of the variance equation, which is zero beyond the model's lags.
  double news_weight(Index kind, Index lag) const;
  double memory(Index lag) const { return lag < data_.garch ? point_[at.beta + lag] : 0; }

  const Regression& data_;
  Vector point_;
  Volatility volatility_;
  Presample presample_{};
  double level_in_c_ = 0;
  Timeline<double> plain_, size_slope_;  // the residuals at a constant h of 1
  Timeline<double> v_, log_h_in_v_, log_h_in_c_, h_;
  News<Timeline<double>> news_;
  // For each lag, the derivatives of that many dates' later v in this date's e and v; and those of
  // this date's v in the constant.
  std::vector<Timeline<double>> on_e_, on_v_;
  Timeline<double> on_c_;
};

}  // namespace ccgarch
