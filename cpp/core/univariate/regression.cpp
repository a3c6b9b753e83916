// The likelihood of a regression. The parameters reach a date's density only through e, ln h and
// the law's shape, so every score and the information follow from those four "causes".
#include "numeric/change_of_variables.hpp"
#include "numeric/dense.hpp"
#include "univariate/filter.hpp"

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

enum Cause { mean, scale, first_shape, causes = 4 };
// The search ends on a kink of the likelihood when it gains less than this in a round.
constexpr double kink_gain = 1e-4;
constexpr int kink_rounds = 10;

// The log-density's derivatives in e/√h, ln h and the shape.
std::array<Pack, causes> cause_scores(const LogDensity& density, Pack z) {
  return {density.in_z, -(1 + density.in_z * z) / 2, density.in_shape[0], density.in_shape[1]};
}

class Likelihood final : public Objective {
 public:
  explicit Likelihood(const Regression& data)
      : data_(data),
        filter_(data),
        at_(data),
        dates_(filter_.dates),
        used_(first_shape + data.shapes()),
        mask_(dates_, 0),
        scores_(causes, mask_) {
    std::fill_n(&mask_(0), dates_, 1);
  }

  double value(const Vector& point) override {
    point_ = point;
    filter_.run(point);
    Pack total{}, lowest{};
    each_density(point.data() + at_.shape, 0, 1, [&](Index t, Pack z, const LogDensity& density) {
      const Pack mask = load(mask_, t), log_h = load(filter_.log_h, t);
      total += mask * (log_h / 2 - density.value);
      lowest += where(-600 - log_h, mask, 0);  // where 1/h would overflow
      const auto scores = cause_scores(density, z);
      for (Index k = 0; k < used_; ++k) store(mask * scores[k], scores_[k], t);
    });
    const bool invertible = is_invertible({point.begin() + at_.theta, point.begin() + at_.delta});
    return invertible && sum(lowest) == 0 ? sum(total) : HUGE_VAL;
  }

  Vector gradient() override {
    filter_.differentiate();
    Vector result(at_.size);
    for (Index c = 0; c < filter_.packs; ++c) {
      Pack of_mean{}, of_scale{};
      for (Index t = 0; t < dates_; ++t) {
        of_mean += scores_[mean](t) * filter_.mean_slopes(t, c);
        of_scale += scores_[scale](t) * filter_.log_h_slopes(t, c);
      }
      for (Index p = c * lanes; p < std::min((c + 1) * lanes, at_.size); ++p) {
        result[p] = -lane(of_mean + of_scale, p % lanes);
      }
    }
    for (Index k = first_shape; k < used_; ++k) {
      result[place(k)] -= dot(&scores_[k](0), &mask_(0), dates_);
    }
    return result;
  }

  Matrix curvature(const Indices& moving, Curvature) override {
    return information(outer_product()).submatrix(moving);
  }

  bool has_hessian() const override { return false; }

  std::pair<Matrix, Matrix> slopes() {
    filter_.differentiate();
    return {as_matrix(filter_.mean_slopes), as_matrix(filter_.log_h_slopes)};
  }

  std::pair<Matrix, Matrix> derivatives() {
    auto [scores, of_scale] = slopes();
    for (Index t = 0; t < dates_; ++t) {
      for (Index p = 0; p < at_.size; ++p) {
        scores(t, p) = scores_[mean](t) * scores(t, p) + scores_[scale](t) * of_scale(t, p);
      }
      for (Index k = first_shape; k < used_; ++k) scores(t, place(k)) += scores_[k](t);
    }
    return {std::move(scores), information(mean_curvature())};
  }

 private:
  Index place(Index shape_cause) const { return at_.shape + shape_cause - first_shape; }

  // Calls visit(t, z, density) for each pack of dates, with z shifted and stretched.
  template <class Visit>
  void each_density(const double* shape, double shift, double stretch, Visit visit) const {
    const auto run = [&](const auto& law) {
      for (Index t = 0; t < dates_; t += lanes) {
        const Pack z = stretch * load(filter_.e, t) * load(filter_.inverse_sd, t) + shift;
        visit(t, z, law.at(z));
      }
    };
    std::visit(run, make_law(data_.law, shape));
  }

  // The causes' information on one date, if the law is right.
  Matrix outer_product() const {
    Matrix result(causes, causes);
    if (data_.law == InnovationKind::normal) {
      result(mean, mean) = 1;
      result(scale, scale) = 0.5;
      return result;
    }
    for (Index k = 0; k < used_; ++k) {
      for (Index l = 0; l <= k; ++l) {
        result(k, l) = dot(&scores_[k](0), &scores_[l](0), dates_) / static_cast<double>(dates_);
      }
    }
    result.mirror_lower();
    return result;
  }

  // The same under any law: minus the mean derivative of their scores. Where a shape lies on its
  // bound that need not be positive definite, and the outer product stands in.
  Matrix mean_curvature() const {
    if (data_.law == InnovationKind::normal) return outer_product();
    constexpr double step = 1e-4;
    Matrix result(causes, causes);
    for (Index k = 0; k < used_; ++k) {
      for (double move : {step, -step}) {
        Vector shape(point_.begin() + at_.shape, point_.end());
        if (k >= first_shape) shape[k - first_shape] += move;
        const double shift = k == mean ? move : 0, stretch = k == scale ? std::exp(-move / 2) : 1;
        const double weight = -1 / (2 * move * static_cast<double>(dates_));
        each_density(shape.data(), shift, stretch, [&](Index t, Pack z, const LogDensity& density) {
          const auto scores = cause_scores(density, z);
          for (Index l = k; l < used_; ++l)
            result(l, k) += weight * sum(load(mask_, t) * scores[l]);
        });
      }
    }
    result.mirror_lower();
    Matrix factor = result.submatrix(all_indices(used_));
    return cholesky(factor) ? result : outer_product();
  }

  // Σ_t J_t'·M·J_t, where J_t holds the causes' derivatives in the parameters.
  Matrix information(const Matrix& M) const {
    const Timeline<Pack>&a = filter_.mean_slopes, &b = filter_.log_h_slopes;
    const Index packs = filter_.packs, k = at_.size;
    const Index mean_packs = data_.in_mean ? packs : (at_.delta + lanes - 1) / lanes;
    Matrix result(packs * lanes, packs * lanes);
    const auto add_block = [&](const Timeline<Pack>& rows, Cause cause, Index r, Index c) {
      std::array<Pack, lanes> totals{};
      const double of_mean = M(cause, mean), of_scale = M(cause, scale);
      for (Index t = 0; t < dates_; ++t) {
        const Pack weighed = of_mean * a(t, c) + of_scale * b(t, c);
        for (Index l = 0; l < lanes; ++l) totals[l] += lane(rows(t, r), l) * weighed;
      }
      for (Index l = 0; l < lanes * lanes; ++l) {
        result(r * lanes + l / lanes, c * lanes + l % lanes) += lane(totals[l / lanes], l % lanes);
      }
    };
    for (Index r = 0; r < packs; ++r) {
      for (Index c = 0; c <= r; ++c) {
        if (r < mean_packs) add_block(a, mean, r, c);
        add_block(b, scale, r, c);
      }
    }
    result.mirror_lower();
    if (used_ > first_shape) add_shape_information(M, result);
    return result.submatrix(all_indices(k));
  }

  void add_shape_information(const Matrix& M, Matrix& result) const {
    Packs a(filter_.packs), b(filter_.packs);
    for (Index c = 0; c < filter_.packs; ++c) {
      Pack of_mean{}, of_scale{};
      for (Index t = 0; t < dates_; ++t) {
        of_mean += filter_.mean_slopes(t, c);
        of_scale += filter_.log_h_slopes(t, c);
      }
      a[c] = of_mean;
      b[c] = of_scale;
    }
    for (Index k = first_shape; k < used_; ++k) {
      for (Index p = 0; p < at_.size; ++p) {
        const double cross = M(k, mean) * entry(a.data(), p) + M(k, scale) * entry(b.data(), p);
        result(place(k), p) += cross;
        result(p, place(k)) += cross;
      }
      for (Index l = first_shape; l < used_; ++l) {
        result(place(k), place(l)) += static_cast<double>(dates_) * M(k, l);
      }
    }
  }

  Matrix as_matrix(const Timeline<Pack>& rows) const {
    Matrix result(dates_, at_.size);
    for (Index t = 0; t < dates_; ++t) std::memcpy(result[t], &rows(t), at_.size * sizeof(double));
    return result;
  }

  const Regression& data_;
  RegressionFilter filter_;
  Places at_;
  Index dates_, used_;
  Vector point_;
  Timeline<double> mask_;
  std::vector<Timeline<double>> scores_;  // of each cause
};

class InBasis final : public ChangeOfVariables {
 public:
  InBasis(Objective& objective, const Matrix& basis)
      : ChangeOfVariables(objective), basis_(basis) {}

  Vector map(const Vector& x, Matrix* jacobian) const override {
    if (jacobian) *jacobian = transpose(basis_);
    Vector point(x.size());
    for (Index p = 0; p < basis_.rows(); ++p) point[p] = dot(basis_[p], x.data(), basis_.rows());
    return point;
  }

 private:
  const Matrix& basis_;
};

// |e| gives the likelihood a kink in the mean's parameters wherever a residual is zero. A maximum
// may lie on one, where every Newton step fails. So the others take turns with the mean held.
Minimum settle_on_kink(Objective& likelihood, Minimum found, const Box& box, Index means) {
  const auto search = [&](const Box& within) {
    const Minimum next =
        minimize(likelihood, Matrix(1, std::ssize(found.point), found.point.data()), within);
    found = {next.point, next.value, next.converged, found.evaluations + next.evaluations,
             found.gradients + next.gradients};
  };
  for (int round = 0; round < kink_rounds && !found.converged; ++round) {
    Box held = box;
    std::copy_n(found.point.begin(), means, held.lower.begin());
    std::copy_n(found.point.begin(), means, held.upper.begin());
    search(held);
    if (!found.converged) break;
    const double settled = found.value;
    search(box);
    found.converged = found.converged || settled - found.value < kink_gain;
  }
  return found;
}

}  // namespace

std::pair<Vector, Vector> regression_filter(const Regression& data, const Vector& point) {
  RegressionFilter filter(data);
  filter.run(point);
  Vector h(filter.dates);
  for (Index t = 0; t < filter.dates; ++t) h[t] = std::exp(filter.log_h(t));
  return {{&filter.e(0), &filter.e(filter.dates)}, std::move(h)};
}

Vector regression_start(const Regression& data, const Vector& point) {
  RegressionFilter filter(data);
  filter.start(point);
  return filter.state();
}

std::pair<Matrix, Matrix> regression_derivatives(const Regression& data, const Vector& point) {
  Likelihood likelihood(data);
  likelihood.value(point);
  return likelihood.derivatives();
}

std::pair<Matrix, Matrix> regression_slopes(const Regression& data, const Vector& point) {
  Likelihood likelihood(data);
  likelihood.value(point);
  return likelihood.slopes();
}

double regression_objective(const Regression& data, const Vector& point) {
  return Likelihood(data).value(point);
}

Minimum fit_regression(const Regression& data, const Matrix& starts, const Vector& lower,
                       const Vector& upper, const Matrix& basis) {
  Likelihood plain(data);
  InBasis changed(plain, basis);
  Objective& likelihood = basis.rows() ? static_cast<Objective&>(changed) : plain;
  const Minimum found = minimize(likelihood, starts, {lower, upper});
  const bool has_kinks =
      data.volatility == VolatilityKind::egarch || data.volatility == VolatilityKind::aparch;
  if (!has_kinks || !std::isfinite(found.value)) return found;
  return settle_on_kink(likelihood, found, {lower, upper}, Places(data).delta);
}

}  // namespace ccgarch
