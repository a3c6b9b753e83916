// With an in-mean term the recursion is not linear in its state, so here the lanes follow
// parameters rather than stretches of time.
#include <algorithm>
#include <numbers>

#include "simd/log_sum.hpp"
#include "univariate.hpp"

namespace ccgarch {
namespace {

// Whether 1 + Σ θ_i·z^i has no root inside the unit circle, by Schur and Cohn's recursion.
bool is_invertible(Vector theta) {
  while (theta.size() > 1) {
    const double last = theta.back();
    if (!(std::abs(last) < 1)) return false;
    theta.pop_back();
    const Vector reversed(theta.rbegin(), theta.rend());
    for (Index i = 0; i < std::ssize(theta); ++i) {
      theta[i] = (theta[i] - last * reversed[i]) / (1 - last * last);
    }
  }
  return theta.empty() || std::abs(theta[0]) <= 1;
}

// `width` values for each date, and for some dates before the sample.
template <class Value>
class Dated {
 public:
  Dated(Index dates, Index before, Index width = 1)
      : before_(before), width_(width), values_((dates + before) * width) {}

  Value& operator()(Index t, Index column = 0) { return values_[(before_ + t) * width_ + column]; }
  void clear() { std::ranges::fill(values_, Value{}); }

 private:
  Index before_, width_;
  Storage<Value> values_;
};

class Likelihood final : public Objective {
 public:
  explicit Likelihood(const Regression& data)
      : data_(data),
        at_(data),
        dates_(std::ssize(data.y)),
        lags_(std::max({data.ma, data.arch, data.garch})),
        packs_((data.size() + lanes - 1) / lanes),
        plain_(dates_, lags_),
        e_(dates_ + lanes, lags_),
        square_(dates_ + lanes, lags_),
        h_(dates_ + lanes, lags_),
        de_(dates_, lags_, packs_),
        dh_(dates_, lags_, packs_) {
    for (Index l = 0; l < lanes; ++l) h_(dates_ + l) = 1;  // padding adds nothing to the sums
  }

  double value(const Vector& point) override {
    filter(point);
    if (!is_invertible({point.begin() + at_.theta, point.begin() + at_.delta})) return HUGE_VAL;
    LogSum log_h;
    Pack squares{};
    for (Index t = 0; t < dates_; t += lanes) {
      log_h.add(load(&h_(t)));
      squares += load(&square_(t)) / load(&h_(t));
    }
    const double constant = static_cast<double>(dates_) * std::log(2 * std::numbers::pi);
    return (constant + log_h.total() + sum(squares)) / 2;
  }

  Vector gradient() override {
    Packs total(packs_);
    differentiate([&](Index, Index c, Pack score) { total[c] -= score; });
    Vector result(data_.size());
    for (Index p = 0; p < data_.size(); ++p) result[p] = entry(total.data(), p);
    return result;
  }

  Matrix curvature(const Indices& moving, Curvature) override {
    return information_.submatrix(moving);
  }

  bool has_hessian() const override { return false; }

  std::pair<Vector, Vector> paths() { return {{&e_(0), &e_(dates_)}, {&h_(0), &h_(dates_)}}; }

  Vector start() {
    Vector state(data_.ma + data_.variance_lags());
    for (Index k = 0; k < data_.variance_lags(); ++k) {
      for (Index i = k; i < data_.arch; ++i) state[data_.ma + k] += point_[at_.alpha + i] * h_(-1);
      for (Index i = k; i < data_.garch; ++i) state[data_.ma + k] += point_[at_.beta + i] * h_(-1);
    }
    return state;
  }

  std::pair<Matrix, Matrix> derivatives() {
    Matrix scores(dates_, data_.size());
    differentiate([&](Index t, Index c, Pack score) {
      for (Index p = c * lanes; p < std::min((c + 1) * lanes, data_.size()); ++p) {
        scores(t, p) = lane(score, p % lanes);
      }
    });
    return {std::move(scores), information_};
  }

 private:
  static double entry(const Pack* row, Index p) { return lane(row[p / lanes], p % lanes); }
  static void set_entry(Pack* row, Index p, double x) { set_lane(row[p / lanes], p % lanes, x); }

  double lambda() const { return data_.in_mean ? point_[at_.lambda] : 0; }

  // Σ_i point[first + i]·series(t - 1 - i)
  template <class Series>
  auto lagged(Index first, Index count, Index t, Series&& series) const {
    std::remove_cvref_t<decltype(series(t))> total{};
    for (Index i = 0; i < count; ++i) total += point_[first + i] * series(t - 1 - i);
    return total;
  }

  void filter(const Vector& point) {
    point_ = point;
    const double in_mean = lambda();
    double squares = 0;
    for (Index t = 0; t < dates_; ++t) {
      e_(t) = data_.y[t] - std::inner_product(data_.x[t], data_.x[t + 1], point.data(), 0.0);
      h_(t) = std::inner_product(data_.w[t], data_.w[t + 1], point.data() + at_.delta, 0.0);
      plain_(t) = e_(t) - in_mean - lagged(at_.theta, data_.ma, t, plain_);
      squares += plain_(t) * plain_(t);
    }
    for (Index t = -lags_; t < 0; ++t) square_(t) = h_(t) = squares / static_cast<double>(dates_);
    for (Index t = 0; t < dates_; ++t) {
      const double h =
          h_(t) + lagged(at_.alpha, data_.arch, t, square_) + lagged(at_.beta, data_.garch, t, h_);
      double e = e_(t) - lagged(at_.theta, data_.ma, t, e_);
      if (data_.in_mean) e -= in_mean * h;
      h_(t) = h;
      e_(t) = e;
      square_(t) = e * e;
    }
  }

  // The derivatives of the pre-sample variance, by an adjoint pass through the moving average.
  Packs presample_slopes() {
    Vector adjoint(dates_ + data_.ma), slopes(at_.delta);
    for (Index t = dates_ - 1; t >= 0; --t) {
      const double u = adjoint[t] =
          plain_(t) - lagged(at_.theta, data_.ma, 0, [&](Index lag) { return adjoint[t - lag]; });
      for (Index j = 0; j < at_.lambda; ++j) slopes[j] += u * data_.x(t, j);
      if (data_.in_mean) slopes[at_.lambda] += u;
      for (Index i = 0; i < data_.ma; ++i) slopes[at_.theta + i] += u * plain_(t - 1 - i);
    }
    Packs result(packs_);
    for (Index p = 0; p < at_.delta; ++p) {
      set_entry(result.data(), p, -2 * slopes[p] / static_cast<double>(dates_));
    }
    return result;
  }

  // What each parameter adds to e_t and h_t directly.
  void seed_tangents() {
    de_.clear();
    dh_.clear();
    const auto fill = [&](Dated<Pack>& into, Index first, Index count, auto regressor) {
      for (Index j = 0; j < count; ++j) {
        for (Index t = 0; t < dates_; ++t) set_entry(&into(t), first + j, regressor(t, j));
      }
    };
    fill(de_, 0, at_.lambda, [&](Index t, Index j) { return -data_.x(t, j); });
    fill(de_, at_.lambda, data_.in_mean, [&](Index t, Index) { return -h_(t); });
    fill(de_, at_.theta, data_.ma, [&](Index t, Index i) { return -e_(t - 1 - i); });
    fill(dh_, at_.delta, data_.w.columns(), [&](Index t, Index j) { return data_.w(t, j); });
    fill(dh_, at_.alpha, data_.arch, [&](Index t, Index i) { return square_(t - 1 - i); });
    fill(dh_, at_.beta, data_.garch, [&](Index t, Index i) { return h_(t - 1 - i); });
  }

  // Calls visit(t, c, pack c of date t's score), and sums the information.
  template <class Visit>
  void differentiate(Visit visit) {
    seed_tangents();
    const Index k = data_.size();
    const double in_mean = lambda();
    const Packs presample = presample_slopes();
    Packs information(k * packs_);
    for (Index c = 0; c < packs_; ++c) {
      const auto de = [&](Index t) { return de_(t, c); };
      const auto dh = [&](Index t) { return t < 0 ? presample[c] : dh_(t, c); };
      const auto dsquare = [&](Index t) { return t < 0 ? presample[c] : 2 * e_(t) * de_(t, c); };
      for (Index t = 0; t < dates_; ++t) {
        dh_(t, c) +=
            lagged(at_.alpha, data_.arch, t, dsquare) + lagged(at_.beta, data_.garch, t, dh);
        if (data_.in_mean) de_(t, c) -= in_mean * dh_(t, c);
        if (data_.ma) de_(t, c) -= lagged(at_.theta, data_.ma, t, de);
      }
    }
    for (Index t = 0; t < dates_; ++t) {
      const double inverse = 1 / h_(t);
      for (Index c = 0; c < packs_; ++c) {
        const Pack a = inverse * de_(t, c), b = (inverse / 2) * (inverse * dh_(t, c));
        visit(t, c, (square_(t) - h_(t)) * b - e_(t) * a);
        for (Index p = c * lanes; p < k; ++p) {
          information[p * packs_ + c] += entry(&de_(t), p) * a + entry(&dh_(t), p) * b;
        }
      }
    }
    information_ = Matrix(k, k);
    for (Index p = 0; p < k; ++p) {
      for (Index q = 0; q <= p; ++q) information_(p, q) = entry(&information[p * packs_], q);
    }
    information_.mirror_lower();
  }

  const Regression& data_;
  Places at_;
  Index dates_, lags_, packs_;
  Vector point_;
  Dated<double> plain_;  // the residuals at a constant h of 1
  Dated<double> e_, square_, h_;
  Dated<Pack> de_, dh_;
  Matrix information_;
};

}  // namespace

std::pair<Vector, Vector> regression_filter(const Regression& data, const Vector& point) {
  Likelihood likelihood(data);
  likelihood.value(point);
  return likelihood.paths();
}

Vector regression_start(const Regression& data, const Vector& point) {
  Likelihood likelihood(data);
  likelihood.value(point);
  return likelihood.start();
}

std::pair<Matrix, Matrix> regression_derivatives(const Regression& data, const Vector& point) {
  Likelihood likelihood(data);
  likelihood.value(point);
  return likelihood.derivatives();
}

Minimum fit_regression(const Regression& data, const Matrix& starts, const Vector& lower,
                       const Vector& upper) {
  Likelihood likelihood(data);
  return minimize(likelihood, starts, {lower, upper});
}

}  // namespace ccgarch
