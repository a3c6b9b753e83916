#include "variance/single.hpp"

#include <numbers>

#include "numeric/parallel.hpp"
#include "simd/dots.hpp"
#include "simd/log_sum.hpp"
#include "variance/equation.hpp"

namespace ccgarch {

SingleEquation::SingleEquation(const DateLayout& date_layout, const Pack* eps, Columns regressors,
                               Index lags, double eta)
    : date_layout_(date_layout),
      regressors_(std::move(regressors)),
      lags_(lags),
      law_(1, eta),
      squares_(date_layout.steps()),
      beta_(1, std::max<Index>(lags, 1)),
      h_(1, date_layout.steps()),
      lagged_h_(lags, date_layout.steps()),
      inverse_h_(h_),
      surprises_(h_),
      work_(h_) {
  for (Index s = 0; s < date_layout.steps(); ++s) squares_[s] = eps[s] * eps[s];
  presample_ = date_layout.total(squares_.data()) / static_cast<double>(date_layout.dates());
}

Box SingleEquation::bounds() const {
  Box box{Vector(size(), 0), Vector(size(), HUGE_VAL)};
  box.lower[0] = least_intercept;
  return box;
}

double SingleEquation::value(const Vector& point) {
  const Index steps = date_layout_.steps();
  Vector weights;
  Columns used;
  for (Index p = 0; p < std::ssize(regressors_); ++p) {
    if (point[p] == 0) continue;
    weights.push_back(point[p]);
    used.push_back(regressors_[p]);
  }
  combine(weights.data(), used, steps, h_[0]);
  std::copy(point.end() - lags_, point.end(), beta_[0]);
  feedback_ = Feedback(beta_, date_layout_.length(), Direction::forward);
  feedback_.propagate(h_, {presample_});

  const Pack* mask = date_layout_.mask();
  LogSum log_h, log_tails;
  Pack squares{};
  for (Index s = 0; s < steps; ++s) {
    const Pack h = h_[0][s] = where(mask[s], h_[0][s], 1);
    const Pack inverse = inverse_h_[0][s] = mask[s] / h, z2 = squares_[s] * inverse;
    log_h.add(h);
    squares += z2;
    if (!law_.is_normal()) log_tails.add(law_.base(z2));
    surprises_[0][s] = (law_.is_normal() ? z2 : law_.weight(z2) * z2) - mask[s];
  }
  for (Index j = 0; j < lags_; ++j)
    date_layout_.lag(j ? lagged_h_[j - 1] : h_[0], presample_, lagged_h_[j]);
  const auto dates = static_cast<double>(date_layout_.dates());
  mean_square_ = sum(squares) / dates;
  const double distance = law_.is_normal() ? sum(squares) : law_.power() * log_tails.total();
  return (log_h.total() + distance) / 2 +
         dates * (std::log(2 * std::numbers::pi) / 2 - law_.constant());
}

const Pack* SingleEquation::regressor_of(Index p) const {
  return p < std::ssize(regressors_) ? regressors_[p] : lagged_h_[p - std::ssize(regressors_)];
}

Vector SingleEquation::gradient() {
  const Index steps = date_layout_.steps();
  for (Index s = 0; s < steps; ++s) work_[0][s] = -0.5 * surprises_[0][s] * inverse_h_[0][s];
  Feedback(beta_, date_layout_.length(), Direction::backward).propagate(work_, {0});
  Vector result(size());
  for (Index p = 0; p < size(); ++p) result[p] = sum(dot(work_[0], regressor_of(p), steps));
  return result;
}

void SingleEquation::slope(const Pack* regressor, Pack* out) const {
  std::copy_n(regressor, date_layout_.steps(), work_[0]);
  feedback_.propagate(work_, {0});
  for (Index s = 0; s < date_layout_.steps(); ++s) out[s] = work_[0][s] * inverse_h_[0][s];
}

Panel SingleEquation::slopes(const Indices& parameters) const {
  Panel result(std::ssize(parameters), date_layout_.steps());
  for (Index c = 0; c < result.columns(); ++c) slope(regressor_of(parameters[c]), result[c]);
  return result;
}

Matrix SingleEquation::curvature(const Indices& moving, Curvature) {
  Matrix information = gram(slopes(moving));
  const double weight = law_.share / 2 - law_.volume;
  for (Index p = 0; p < information.rows(); ++p) {
    for (Index q = 0; q < information.rows(); ++q) information(p, q) *= weight;
  }
  return information;
}

std::vector<Minimum> fit_equations(const Matrix& eps, const Terms& terms, const Matrix& starts) {
  const Index n = eps.columns();
  const VarianceEquation data(eps, terms);
  std::vector<Indices> own(n), memory(n);
  for (Index p = 0; p < std::ssize(terms); ++p) {
    const bool of_h = data.regressor(terms[p]).source == Source::variance;
    (of_h ? memory : own)[terms[p].equation].push_back(p);
  }
  std::vector<Minimum> fits(n);
  parallel_for(n, 1000 * static_cast<double>(eps.rows() * n), [&](Index i) {
    Columns regressors;
    for (Index p : own[i]) regressors.push_back(data.regressors()[terms[p].regressor]);
    Indices places = own[i];
    places.insert(places.end(), memory[i].begin(), memory[i].end());
    Matrix mine(starts.rows(), std::ssize(places));
    for (Index row = 0; row < starts.rows(); ++row) {
      for (Index c = 0; c < mine.columns(); ++c) mine(row, c) = starts(row, places[c]);
    }
    SingleEquation equation(data.date_layout(), data.eps()[i], regressors, std::ssize(memory[i]),
                            0);
    fits[i] = minimize(equation, mine, equation.bounds());
    const Vector found = std::exchange(fits[i].point, Vector(terms.size()));
    for (Index c = 0; c < mine.columns(); ++c) fits[i].point[places[c]] = found[c];
  });
  return fits;
}

}  // namespace ccgarch
