#include "univariate/filter.hpp"

namespace ccgarch {
namespace {

void set_entry(Pack* row, Index p, double x) { set_lane(row[p / lanes], p % lanes, x); }

Packs packed(const Vector& values) {
  Packs result((std::ssize(values) + lanes - 1) / lanes);
  for (Index p = 0; p < std::ssize(values); ++p) set_entry(result.data(), p, values[p]);
  return result;
}

// Σ_i weights[i]·series(t - 1 - i)
template <class Series>
auto lagged(const double* weights, Index count, Index t, const Series& series) {
  std::remove_cvref_t<decltype(series(t))> total{};
  for (Index i = 0; i < count; ++i) total += weights[i] * series(t - 1 - i);
  return total;
}

}  // namespace

RegressionFilter::RegressionFilter(const Regression& data)
    : at(data),
      dates(std::ssize(data.y)),
      lags(std::max<Index>({data.ma, data.arch, data.garch, 1})),
      packs((at.size + lanes - 1) / lanes),
      e(dates, lags),
      log_h(e),
      inverse_sd(e),
      mean_slopes(0, 0),
      log_h_slopes(0, 0),
      data_(data),
      plain_(e),
      size_slope_(e),
      v_(e),
      log_h_in_v_(e),
      log_h_in_c_(e),
      h_(e),
      news_{e, e},
      on_c_(dates + lags, 0) {
  store(broadcast(1), v_, dates);
}

double RegressionFilter::news_weight(Index kind, Index lag) const {
  const Index count = kind == 0 ? data_.arch : at.beta - at.gamma;
  return lag < count ? point_[(kind == 0 ? at.alpha : at.gamma) + lag] : 0;
}

template <class Equation>
void RegressionFilter::set_level(const Equation& equation) {
  Pack total{}, in_c{};
  for (Index t = 0; t < dates; t += lanes) {
    const Differentiated size = equation.size(load(plain_, t));
    total += size.value;
    in_c += size.in_c;
    store(size.in_argument, size_slope_, t);
  }
  level_in_c_ = sum(in_c) / static_cast<double>(dates);
  presample_ = equation.start(sum(total) / static_cast<double>(dates));
  for (Index t = -lags; t < 0; ++t) {
    v_(t) = presample_.v;
    news_[0](t) = news_[1](t) = presample_.news;
  }
}

void RegressionFilter::start(const Vector& point) {
  point_ = point;
  volatility_ = make_volatility(data_, point);
  const auto add_regressors = [&](const Matrix& x, Index first, double sign,
                                  Timeline<double>& into) {
    for (Index j = 0; j < x.columns(); ++j) {
      const double weight = sign * point[first + j];
      for (Index t = 0; t < dates; ++t) into(t) += weight * x(t, j);
    }
  };
  std::ranges::copy(data_.y, &e(0));
  add_regressors(data_.x, 0, -1, e);
  std::fill_n(&v_(0), dates, 0);
  add_regressors(data_.w, at.delta, 1, v_);
  const double lambda = data_.in_mean ? point[at.lambda] : 0;
  for (Index t = 0; t < dates; ++t) plain_(t) = e(t) - lambda;
  for (Index t = 0; data_.ma && t < dates; ++t) {
    plain_(t) -= lagged(&point[at.theta], data_.ma, t, plain_);
  }
  std::visit([&](const auto& equation) { set_level(equation); }, volatility_);
}

template <class Equation>
void RegressionFilter::recur(const Equation& equation) {
  const Index longest = data_.variance_lags();
  // The first lag stays in registers, since each date waits for the one before.
  const double alpha = news_weight(0, 0), gamma = news_weight(1, 0), beta = memory(0);
  Vector further;
  for (Index i = 1; i < longest; ++i) {
    further.insert(further.end(), {news_weight(0, i), news_weight(1, i), memory(i)});
  }
  const bool in_mean = data_.in_mean;
  if (!in_mean) std::copy_n(&plain_(0), dates, &e(0));
  double v = presample_.v;
  News<double> news{presample_.news, presample_.news};
  for (Index t = 0; t < dates; ++t) {
    double known = v_(t);
    for (Index i = 1; i < longest; ++i) {
      const double* weights = &further[3 * (i - 1)];
      known += weights[0] * news_[0](t - 1 - i) + weights[1] * news_[1](t - 1 - i) +
               weights[2] * v_(t - 1 - i);
    }
    v_(t) = v = (known + alpha * news[0] + gamma * news[1]) + beta * v;
    if (in_mean) {
      h_(t) = equation.variance(v);
      e(t) -= point_[at.lambda] * h_(t) + lagged(&point_[at.theta], data_.ma, t, e);
    }
    news = equation.news(e(t), v);
    news_[0](t) = news[0];
    news_[1](t) = news[1];
  }
  for (Index t = 0; t < dates; t += lanes) {
    const Differentiated scale = equation.log_variance(load(v_, t));
    store(scale.value, log_h, t);
    store(exponential(scale.value * -0.5), inverse_sd, t);
    store(scale.in_argument, log_h_in_v_, t);
    store(scale.in_c, log_h_in_c_, t);
  }
}

void RegressionFilter::run(const Vector& point) {
  start(point);
  std::visit([&](const auto& equation) { recur(equation); }, volatility_);
}

Vector RegressionFilter::state() const {
  Vector owed(data_.ma + data_.variance_lags());
  for (Index k = 0; k < data_.variance_lags(); ++k) {
    for (Index i = k; i < data_.variance_lags(); ++i) {
      owed[data_.ma + k] +=
          (news_weight(0, i) + news_weight(1, i)) * presample_.news + memory(i) * presample_.v;
    }
  }
  return owed;
}

template <class Equation>
void RegressionFilter::linearize(const Equation& equation) {
  on_c_.clear();
  for (Index i = 0; i < data_.variance_lags(); ++i) {
    const double alpha = news_weight(0, i), gamma = news_weight(1, i), beta = memory(i);
    const auto weighed = [&](const News<Pack>& x) { return alpha * x[0] + gamma * x[1]; };
    for (Index t = 0; t < dates; t += lanes) {
      const NewsSlopes slopes =
          equation.slopes(load(e, t), load(v_, t), {load(news_[0], t), load(news_[1], t)});
      store(weighed(slopes.in_e), on_e_[i], t);
      store(weighed(slopes.in_v) + beta, on_v_[i], t);
      store(weighed(slopes.in_c) + load(on_c_, t + 1 + i), on_c_, t + 1 + i);
    }
  }
}

// By an adjoint pass through the moving average.
Vector RegressionFilter::level_slopes(const Vector& of_constant) const {
  Vector adjoint(dates + data_.ma), slopes(at.size);
  std::copy_n(&size_slope_(0), dates, adjoint.begin());
  for (Index t = dates - 1; data_.ma && t >= 0; --t) {
    adjoint[t] -= lagged(&point_[at.theta], data_.ma, 0, [&](Index i) { return adjoint[t - i]; });
  }
  for (Index p = 0; p < at.delta; ++p) {
    double total = 0;
    for (Index t = 0; t < dates; ++t) {
      const double regressor = p < at.lambda  ? data_.x(t, p)
                               : p < at.theta ? 1
                                              : plain_(t - 1 - (p - at.theta));
      total += adjoint[t] * regressor;
    }
    slopes[p] = -total / static_cast<double>(dates);
  }
  for (Index p = at.power; p < at.size; ++p) slopes[p] = level_in_c_ * of_constant[p];
  return slopes;
}

// What each parameter adds to e_t and v_t directly, or through the values before the sample.
void RegressionFilter::seed_tangents(const Vector& of_constant) {
  Timeline<Pack>&de = mean_slopes, &dv = log_h_slopes;
  de.clear();
  dv.clear();
  const auto fill = [&](Timeline<Pack>& into, Index first, Index last, auto regressor) {
    for (Index p = first; p < last; ++p) {
      for (Index t = 0; t < dates; ++t) set_entry(&into(t), p, regressor(t, p - first));
    }
  };
  fill(de, 0, at.lambda, [&](Index t, Index j) { return -data_.x(t, j); });
  fill(de, at.lambda, at.theta, [&](Index t, Index) { return -h_(t); });
  fill(de, at.theta, at.delta, [&](Index t, Index i) { return -e(t - 1 - i); });
  fill(dv, at.delta, at.alpha, [&](Index t, Index j) { return data_.w(t, j); });
  fill(dv, at.alpha, at.gamma, [&](Index t, Index i) { return news_[0](t - 1 - i); });
  fill(dv, at.gamma, at.beta, [&](Index t, Index i) { return news_[1](t - 1 - i); });
  fill(dv, at.beta, at.power, [&](Index t, Index i) { return v_(t - 1 - i); });
  for (Index p = at.power; p < at.size; ++p) {
    if (of_constant[p] == 0) continue;
    fill(dv, p, p + 1, [&](Index t, Index) { return of_constant[p] * on_c_(t); });
  }
  const Packs of_level = packed(level_slopes(of_constant));
  for (Index i = 0; i < data_.variance_lags(); ++i) {
    const double weight = (news_weight(0, i) + news_weight(1, i)) * presample_.news_slope +
                          memory(i) * presample_.v_slope;
    for (Index t = 0; t <= std::min(i, dates - 1); ++t) {
      for (Index c = 0; c < packs; ++c) dv(t, c) += weight * of_level[c];
    }
  }
}

void RegressionFilter::carry_tangents(const Vector& of_constant) {
  Timeline<Pack>&de = mean_slopes, &dv = log_h_slopes;
  const Packs dc = packed(of_constant);
  const Index longest = data_.variance_lags();
  const double lambda = data_.in_mean ? point_[at.lambda] : 0;
  for (Index c = 0; c < packs; ++c) {
    const auto log_h_slope = [&](Index t) {
      return log_h_in_v_(t) * dv(t, c) + log_h_in_c_(t) * dc[c];
    };
    const auto past_de = [&](Index t) { return de(t, c); };
    const bool moves_e = data_.in_mean || (data_.ma && c * lanes < at.delta);
    Pack last{};
    for (Index t = 0; t < dates; ++t) {
      Pack known = dv(t, c) + on_e_[0](t - 1) * de(t - 1, c);
      for (Index i = 1; i < longest; ++i) {
        known += on_e_[i](t - 1 - i) * de(t - 1 - i, c) + on_v_[i](t - 1 - i) * dv(t - 1 - i, c);
      }
      dv(t, c) = last = known + on_v_[0](t - 1) * last;
      if (!moves_e) continue;
      if (data_.in_mean) de(t, c) -= lambda * h_(t) * log_h_slope(t);
      de(t, c) -= lagged(&point_[at.theta], data_.ma, t, past_de);
    }
    for (Index t = 0; t < dates; ++t) {
      dv(t, c) = log_h_slope(t);
      de(t, c) *= inverse_sd(t);
    }
  }
}

void RegressionFilter::differentiate() {
  if (on_e_.empty()) {
    mean_slopes = log_h_slopes = Timeline<Pack>(dates, lags, packs);
    on_e_ = on_v_ = std::vector(lags, Timeline<double>(dates, lags));
  }
  std::visit([&](const auto& equation) { linearize(equation); }, volatility_);
  const Vector of_constant = constant_slopes(data_, point_);
  seed_tangents(of_constant);
  carry_tangents(of_constant);
}

}  // namespace ccgarch
