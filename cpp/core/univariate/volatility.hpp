// The variance equations of one series. Each is linear in a state v and in one or two kinds of
// news.
//
// An equation may have one constant c of its own, which other parameters set. It gives:
//   news(e, v), variance(v)   for one date, in the recursion;
//   log_variance(v)           ln h, with its derivatives in v and c;
//   slopes(e, v, news)        each kind of news' derivatives in e, v and c;
//   size(e), start(level)     what a residual adds to the sample's level, and v and the news at it.
#pragma once

#include "univariate/innovations.hpp"

namespace ccgarch {

template <class Real>
using News = std::array<Real, 2>;

struct Differentiated {
  Pack value, in_argument, in_c{};
};

struct NewsSlopes {
  News<Pack> in_e{}, in_v{}, in_c{};
};

// Before the sample, with the derivatives in the level.
struct Presample {
  double v, v_slope, news, news_slope;
};

// Bollerslev (1986): v = h, and the news is e².
struct Garch {
  News<double> news(double e, double) const { return {e * e, 0}; }
  double variance(double v) const { return v; }
  Differentiated log_variance(Pack v) const { return {logarithm(v), 1 / v}; }
  NewsSlopes slopes(Pack e, Pack, const News<Pack>&) const { return {{2 * e}}; }
  Differentiated size(Pack e) const { return {e * e, 2 * e}; }
  Presample start(double level) const { return {level, 1, level, 1}; }
};

// Glosten, Jagannathan and Runkle (1993). The news is a rise's square and a fall's, so that the
// coefficients' bounds are a box.
struct Gjr : Garch {
  News<double> news(double e, double) const {
    const double rise = (e + std::abs(e)) / 2, fall = e - rise;
    return {rise * rise, fall * fall};
  }
  NewsSlopes slopes(Pack e, Pack, const News<Pack>&) const {
    return {{where(e, 2 * e, 0), where(-e, 2 * e, 0)}};
  }
  Presample start(double level) const { return {level, 1, level / 2, 0.5}; }
};

// Nelson (1991): v = ln h, the news is |z| - c and z, and c = E|z|.
struct Egarch : Garch {
  double c;

  News<double> news(double e, double v) const {
    const double z = e * std::exp(-v / 2);
    return {std::abs(z) - c, z};
  }
  double variance(double v) const { return std::exp(v); }
  Differentiated log_variance(Pack v) const { return {v, broadcast(1)}; }
  NewsSlopes slopes(Pack e, Pack v, const News<Pack>& news) const {
    const Pack inverse_sd = exponential(-v / 2);
    return {{where(e, inverse_sd, 0) - where(-e, inverse_sd, 0), inverse_sd},
            {-(news[0] + c) / 2, -news[1] / 2},
            {broadcast(-1)}};
  }
  Presample start(double level) const { return {std::log(level), 1 / level, 0, 0}; }
};

// Ding, Granger and Engle (1993): v = σ^c. As in the GJR, the news is |e|^c of a rise and of a
// fall.
struct Aparch : Gjr {
  double c;

  News<double> news(double e, double) const {
    const double power = std::pow(std::abs(e), c), rise = (power + std::copysign(power, e)) / 2;
    return {rise, power - rise};
  }
  double variance(double v) const { return std::pow(v, 2 / c); }
  Differentiated log_variance(Pack v) const {
    const Pack log_h = (2 / c) * logarithm(v);
    return {log_h, (2 / c) / v, log_h * (-1 / c)};
  }
  NewsSlopes slopes(Pack e, Pack, const News<Pack>& news) const {
    const Pack rate = where(e * e, c / e, 0), log_size = log_of_size(e);
    return {{rate * news[0], rate * news[1]}, {}, {log_size * news[0], log_size * news[1]}};
  }
  Differentiated size(Pack e) const {
    const Pack log_size = log_of_size(e), power = where(e * e, exponential(c * log_size), 0);
    return {power, where(e * e, c * power / e, 0), power * log_size};
  }

 private:
  // It is 0 for a residual of 0, whose power and its derivatives are 0 too.
  static Pack log_of_size(Pack e) { return logarithm(where(e * e, e * e, 1)) / 2; }
};

using Volatility = std::variant<Garch, Gjr, Egarch, Aparch>;

inline Volatility make_volatility(const Regression& data, const Vector& point) {
  const Places at(data);
  switch (data.volatility) {
    case VolatilityKind::gjr:
      return Gjr{};
    case VolatilityKind::egarch:
      return Egarch{{}, mean_size(data.law, point.data() + at.shape)};
    case VolatilityKind::aparch:
      return Aparch{{}, point[at.power]};
    default:
      return Garch{};
  }
}

// The derivative of the equation's constant in each parameter.
inline Vector constant_slopes(const Regression& data, Vector point) {
  const Places at(data);
  Vector slopes(at.size);
  if (data.volatility == VolatilityKind::aparch) slopes[at.power] = 1;
  if (data.volatility != VolatilityKind::egarch) return slopes;
  constexpr double step = 1e-5;
  for (Index p = at.shape; p < at.size; ++p) {
    const double middle = point[p];
    for (double move : {step, -step}) {
      point[p] = middle + move;
      slopes[p] += mean_size(data.law, &point[at.shape]) / (2 * move);
    }
    point[p] = middle;
  }
  return slopes;
}

}  // namespace ccgarch
