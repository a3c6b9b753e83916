#include <algorithm>
#include <numbers>
#include <stdexcept>

#include "bekk.hpp"
#include "numeric/dense.hpp"
#include "numeric/interrupt.hpp"

namespace ccgarch {
namespace {

// One of A, B and G. Its zeros cost nothing, which serves every form.
class Loadings {
 public:
  explicit Loadings(const Matrix& M) : n_(M.rows()), rows_(n_), moved_(n_), half_(n_, n_) {
    for (Index i = 0; i < n_; ++i) {
      for (Index j = 0; j < n_; ++j) {
        if (M(i, j) != 0) rows_[i].emplace_back(j, M(i, j));
      }
    }
  }

  bool is_zero() const {
    return std::ranges::all_of(rows_, [](const Row& row) { return row.empty(); });
  }

  // Adds M·x·x'·M' to a lower triangle.
  void add_outer(const Vector& x, Matrix& out) {
    for (Index i = 0; i < n_; ++i) {
      moved_[i] = row_times(i, x.data());
      for (Index j = 0; j <= i; ++j) out(i, j) += moved_[i] * moved_[j];
    }
  }

  // Adds M·X·M' to a lower triangle.
  void add_around(const Matrix& X, Matrix& out) {
    for (Index i = 0; i < n_; ++i) {
      for (Index j = 0; j < n_; ++j) half_(i, j) = row_times(i, X[j]);
      for (Index j = 0; j <= i; ++j) out(i, j) += row_times(j, half_[i]);
    }
  }

 private:
  using Row = std::vector<std::pair<Index, double>>;

  double row_times(Index i, const double* x) const {
    double total = 0;
    for (const auto& [j, entry] : rows_[i]) total += entry * x[j];
    return total;
  }

  Index n_;
  std::vector<Row> rows_;
  Vector moved_;
  Matrix half_;
};

class Walker {
 public:
  explicit Walker(const BekkRecursion& rule) : rule_(rule), A_(rule.A), B_(rule.B), G_(rule.G) {}

  const Matrix& H() const { return H_; }
  double deviation(Index i) const { return deviations_[i]; }
  double correlation(Index i, Index j) const {
    return i == j ? 1 : H_(i, j) / (deviations_[i] * deviations_[j]);
  }

  void restart() {
    next_ = rule_.H;
    move_on();
  }

  void color(const double* draws, double* z) {
    for (Index i = 0; i < n_; ++i) {
      for (Index j = 0; j <= i; ++j) work_(i, j) = correlation(i, j);
    }
    if (!cholesky(work_)) throw std::domain_error("a simulated covariance matrix became singular");
    for (Index i = 0; i < n_; ++i) z[i] = dot(work_[i], draws, i + 1);
  }

  // Spends ε.
  void advance(Vector& eps) {
    next_ = rule_.intercept;
    B_.add_around(H_, next_);
    A_.add_outer(eps, next_);
    if (has_leverage_) {
      for (double& x : eps) x = std::min(x, 0.0);
      G_.add_outer(eps, next_);
    }
    move_on();
  }

  void expect() {
    next_ = rule_.intercept;
    B_.add_around(H_, next_);
    A_.add_around(H_, next_);
    if (has_leverage_) G_.add_around(expected_falls(), next_);
    move_on();
  }

 private:
  // E η_i·η_j = (H_ij·(π - arccos ρ) + √(H_ii·H_jj - H_ij²))/2π under any elliptical law.
  const Matrix& expected_falls() {
    for (Index i = 0; i < n_; ++i) {
      for (Index j = 0; j < i; ++j) {
        const double size = deviations_[i] * deviations_[j];
        const double rho = size > 0 ? std::clamp(H_(i, j) / size, -1.0, 1.0) : 0;
        const double both = rho * std::acos(-rho) + std::sqrt(1 - rho * rho);
        work_(i, j) = work_(j, i) = size * both / (2 * std::numbers::pi);
      }
      work_(i, i) = H_(i, i) / 2;
    }
    return work_;
  }

  void move_on() {
    std::swap(H_, next_);
    H_.mirror_lower();
    for (Index i = 0; i < n_; ++i) deviations_[i] = std::sqrt(H_(i, i));
  }

  const BekkRecursion& rule_;
  Loadings A_, B_, G_;
  bool has_leverage_ = !G_.is_zero();
  Index n_ = rule_.H.rows();
  Matrix H_, next_, work_{n_, n_};
  Vector deviations_ = Vector(n_);
};

}  // namespace

BekkPath continue_bekk(const Matrix& rows, BekkInput input, const BekkRecursion& recursion,
                       Index length, const Indices& series) {
  const Index dates = rows.rows(), n = rows.columns(), chosen = std::ssize(series);
  BekkPath path{Matrix(dates, n), rows, Matrix(dates, chosen * chosen), {}};
  Walker walker(recursion);
  Vector eps(n);
  for (Index t = 0; t < dates; ++t) {
    if (t % 256 == 0) poll_interrupt();
    if (t % length == 0) walker.restart();
    for (Index i = 0; i < n; ++i) path.h(t, i) = walker.H()(i, i);
    double *P = path.correlations[t], *z = path.z[t];
    for (Index i : series) {
      for (Index j : series) *P++ = walker.correlation(i, j);
    }
    if (input == BekkInput::nothing) {
      walker.expect();
      continue;
    }
    if (input == BekkInput::draws) walker.color(rows[t], z);
    for (Index i = 0; i < n; ++i) {
      eps[i] = input == BekkInput::residuals ? rows(t, i) : z[i] * walker.deviation(i);
      if (input == BekkInput::residuals) z[i] /= walker.deviation(i);
    }
    walker.advance(eps);
  }
  path.next = walker.H();
  return path;
}

}  // namespace ccgarch
