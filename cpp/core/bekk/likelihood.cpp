#include "bekk/likelihood.hpp"

#include "bekk/congruence.hpp"
#include "numeric/dense.hpp"
#include "tails.hpp"

namespace ccgarch::bekk {
namespace {

Vector chained(const Jacobian& chain, const double* slopes) {
  Vector result(chain.back().parameter + 1);
  for (const Rate& rate : chain) result[rate.parameter] += rate.value * slopes[rate.coordinate];
  return result;
}

Matrix chained_rows(const Jacobian& chain, const Matrix& rows) {
  Matrix result(rows.rows(), chain.back().parameter + 1);
  for (Index r = 0; r < rows.rows(); ++r) std::ranges::copy(chained(chain, rows[r]), result[r]);
  return result;
}

// The information in the coordinates and then 1/ν.
Matrix under_student(const TangentSums& normal, const Law& law, const DateLayout& date_layout) {
  const Index k = normal.information.rows();
  const Matrix volumes = gram(normal.traces);
  Matrix result(k + 1, k + 1);
  for (Index p = 0; p < k; ++p) {
    for (Index q = 0; q <= p; ++q) {
      result(p, q) = law.share * normal.information(p, q) - law.volume * volumes(p, q);
    }
    result(k, p) = law.with_tail * date_layout.total(normal.traces[p]);
  }
  result(k, k) = law.tail * static_cast<double>(date_layout.dates());
  return result;
}

// Runs of dates from all over the sample, enough to guide a search at a fraction of the cost.
Matrix sketch(const Matrix& eps, Index parameters) {
  constexpr Index run = 32;
  const Index runs = std::max<Index>(16, 4 * parameters / run), n = eps.columns();
  if (runs * run >= eps.rows()) return eps;
  Matrix kept(runs * run, n);
  for (Index r = 0; r < runs; ++r) std::copy_n(eps[r * eps.rows() / runs], run * n, kept[r * run]);
  return kept;
}

}  // namespace

Likelihood::Likelihood(const BekkData& data)
    : data_(data),
      filter_(data.eps, data.form()),
      sketch_(sketch(data.eps, data.size()), data.form()) {
  sketch_.first = filter_.first;
}

double Likelihood::value(const Vector& point) {
  const Index n = filter_.n;
  const double* next = point.data();
  C_ = Matrix(n, n);
  for (Index j = 0; j < n; ++j) {
    for (Index i = j; i < n; ++i) C_(i, j) = *next++;
  }
  std::vector<Matrix> matrices(data_.matrices(), Matrix(n, n));
  for (Matrix& M : matrices) {
    for (Index j = 0; j < n; ++j) {
      if (data_.form() == BekkForm::full) {
        for (Index i = 0; i < n; ++i) M(i, j) = *next++;
      } else {
        M(j, j) = data_.form() == BekkForm::scalar && j > 0 ? M(0, 0) : *next++;
      }
    }
  }
  const Law law(n, data_.student ? *next : 0);
  return filter_.run({times_transpose(C_, C_), std::move(matrices), law});
}

Vector Likelihood::gradient() {
  slopes_ = filter_.gradient();
  if (data_.student) slopes_.push_back(-filter_.date_layout.total(filter_.tail_score.data()));
  return chained(jacobian(Intercept::root), slopes_.data());
}

Matrix Likelihood::curvature(const Indices& moving, Curvature) {
  sketch_.run(filter_.at);
  Matrix result = information(tangents(sketch_), sketch_, jacobian(Intercept::root));
  const auto dates = [](const Filter& x) { return static_cast<double>(x.date_layout.dates()); };
  for (Index e = 0; e < square(result.rows()); ++e) result[0][e] *= dates(filter_) / dates(sketch_);
  // A column of C has no information at zero, where the curvature is all that of the product CC'.
  for (Index j = 0, p = 0; j < filter_.n; ++j) {
    for (Index i = j; i < filter_.n; ++i, ++p) result(p, p) += 2 * std::abs(slopes_[place(i, i)]);
  }
  return result.submatrix(moving);
}

Box Likelihood::bounds() const {
  Box box{Vector(data_.size(), -HUGE_VAL), Vector(data_.size(), HUGE_VAL)};
  // From |B_ii| = 1 on, the filter of a scalar or diagonal model never forgets its start.
  constexpr double most_memory = 1 - 5e-7;
  if (data_.form() != BekkForm::full) {
    const Index each = data_.form() == BekkForm::diagonal ? filter_.n : 1;
    std::fill_n(box.lower.begin() + triangle(filter_.n) + each, each, -most_memory);
    std::fill_n(box.upper.begin() + triangle(filter_.n) + each, each, most_memory);
  }
  if (data_.student) {
    box.lower.back() = 1 / most_df;
    box.upper.back() = 1 / least_df;
  }
  return box;
}

std::pair<Matrix, Matrix> Likelihood::derivatives() const {
  const Jacobian chain = jacobian(Intercept::product);
  TangentSums found = tangents(filter_);
  Panel scores(data_.size(), filter_.date_layout.steps());
  for (const auto [p, c, rate] : chain) {
    const Pack* own = c < filter_.coordinates() ? found.scores[c] : filter_.tail_score.data();
    for (Index s = 0; s < scores.steps(); ++s) scores[p][s] += rate * own[s];
  }
  Matrix expected = information(std::move(found), filter_, chain);
  return {filter_.date_layout.unpack(scores), std::move(expected)};
}

Jacobian Likelihood::jacobian(Intercept intercept) const {
  const Index n = filter_.n, m = triangle(n);
  Jacobian chain;
  chain.reserve(m * n + filter_.coordinates());
  for (Index j = 0, p = 0; j < n; ++j) {
    for (Index i = j; i < n; ++i, ++p) {
      if (intercept == Intercept::product) {
        chain.push_back({p, place(i, j), 1});
        continue;
      }
      for (Index r = j; r < n; ++r) chain.push_back({p, place(i, r), (r == i ? 2 : 1) * C_(r, j)});
    }
  }
  const Index tied = data_.form() == BekkForm::scalar ? n : 1;
  for (Index c = m; c < filter_.coordinates(); ++c) chain.push_back({m + (c - m) / tied, c, 1});
  if (data_.student) chain.push_back({data_.size() - 1, filter_.coordinates(), 1});
  return chain;
}

Matrix Likelihood::information(TangentSums tangents, const Filter& filter,
                               const Jacobian& chain) const {
  Matrix result = data_.student ? under_student(tangents, filter.at.law, filter.date_layout)
                                : std::move(tangents.information);
  result.mirror_lower();
  return chained_rows(chain, transpose(chained_rows(chain, result)));
}

}  // namespace ccgarch::bekk
