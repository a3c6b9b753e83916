#include "variance/link_score.hpp"

#include "numeric/interrupt.hpp"
#include "numeric/parallel.hpp"
#include "simd/dots.hpp"

namespace ccgarch {
namespace {

// Within about a tenth of the best power, from the normal to t(4).
constexpr double eta = 1.0 / 8;
// c is taken as far as a link of this share of h would move it, not at a link of zero. That gains
// power, and keeps one crash in the source from deciding the test.
constexpr double saturation = 0.3;
// Taking out all that c shares with a rival costs a tenth of the power, and spares no more false
// links than half does.
constexpr double rival_weight = 0.5;
// Without own ARCH the memory is not identified, so it is held at a usual value.
constexpr double clear_gain = 4, usual_memory = 0.88;
// Student's h shrinks without end on a series that is nearly always zero.
constexpr double largest_mean_square = 1e3;

// The slow average's weight on its past, and the largest square that it takes at face value.
constexpr double level_memory = 0.99, level_cap = 25;

Packs slow_level(const DateLayout& date_layout, const Pack* eps) {
  Packs squares(date_layout.steps()), level(date_layout.steps());
  for (Index s = 0; s < date_layout.steps(); ++s) {
    const Pack square = eps[s] * eps[s];
    squares[s] = (1 - level_memory) * where(level_cap - square, square, level_cap);
  }
  date_layout.lag(squares.data(), 1 - level_memory, level.data());
  const Packs memory(date_layout.steps(), broadcast(level_memory));
  date_layout.recur<Time::forwards>(memory.data(), 1, level.data());
  return level;
}

Columns with(Columns columns, const Packs& last) {
  columns.push_back(last.data());
  return columns;
}

Vector start(Index regressors, Index own, Index lags, double arch, double memory) {
  Vector point(regressors + lags);
  point[0] = 1 - arch - (lags ? memory : 0);
  std::fill_n(&point[1], own, arch / static_cast<double>(std::max<Index>(own, 1)));
  if (lags) point[regressors] = memory;
  return point;
}

}  // namespace

NullEquation::NullEquation(const DateLayout& date_layout, const Pack* eps,
                           const Columns& regressors, Index own, Index lags)
    : date_layout_(date_layout),
      level_(slow_level(date_layout, eps)),
      equation_(date_layout, eps, with(regressors, level_), lags, eta),
      surprises_(date_layout.steps()) {
  const Index k = std::ssize(regressors) + 1, steps = date_layout.steps();
  const auto search = [&](const Vector& from, const Box& box) {
    return minimize(equation_, Matrix(1, k + lags, from.data()), box);
  };
  Box box = equation_.bounds();
  const Vector usual = start(k, own, lags, 0.06, usual_memory);
  Minimum found = search(usual, box);
  Box constant = box;
  std::fill(constant.upper.begin() + 1, constant.upper.end(), 0);
  if (lags && (!found.converged || search(usual, constant).value - found.value < clear_gain)) {
    std::copy(usual.begin() + k, usual.end(), box.lower.begin() + k);
    std::copy(usual.begin() + k, usual.end(), box.upper.begin() + k);
    found = search(usual, box);
  }
  point_ = found.point;
  equation_.value(point_);
  usable_ = found.converged && equation_.mean_square() < largest_mean_square;
  if (!usable_) return;

  const Panel slopes = equation_.slopes(all_indices(k + lags));
  for (Index p = 0; p < slopes.columns(); ++p) {
    Packs x(slopes[p], slopes[p] + steps);
    for (int pass = 0; pass < 2; ++pass) remove_own_slopes(x.data());
    const double left = sum(dot(x.data(), x.data(), steps));
    if (!(left > 1e-16 * sum(dot(slopes[p], slopes[p], steps)))) continue;
    for (Pack& entry : x) entry *= 1 / std::sqrt(left);
    basis_.push_back(std::move(x));
  }
  std::copy_n(equation_.surprises(), steps, surprises_.data());
  remove_own_slopes(surprises_.data());
}

void NullEquation::remove_own_slopes(Pack* x) const {
  for (const Packs& unit : basis_) {
    const double share = sum(dot(x, unit.data(), date_layout_.steps()));
    for (Index s = 0; s < date_layout_.steps(); ++s) x[s] -= share * unit[s];
  }
}

void NullEquation::direction(const Pack* regressor, Pack* out) const {
  equation_.slope(regressor, out);
  const double rate =
      saturation * static_cast<double>(date_layout_.dates()) / date_layout_.total(out);
  for (Index s = 0; s < date_layout_.steps(); ++s) out[s] /= 1 + rate * out[s];
  remove_own_slopes(out);
}

void NullEquation::set_apart(const Pack* rival, Pack* c) const {
  const Index steps = date_layout_.steps();
  Packs other(steps);
  direction(rival, other.data());
  const double share =
      rival_weight * sum(dot(c, other.data(), steps)) / sum(dot(other.data(), other.data(), steps));
  for (Index s = 0; share > 0 && s < steps; ++s) c[s] -= share * other[s];
}

double link_statistic(const DateLayout& date_layout, const Pack* c, const Pack* u,
                      const Pack* estimation) {
  Pack score{}, squares{};
  for (Index s = 0; s < date_layout.steps(); ++s) {
    const Pack product = c[s] * u[s], share = estimation ? product + estimation[s] : product;
    score += product;
    squares += share * share;
  }
  return sum(score) / std::sqrt(sum(squares));
}

Vector link_statistics(const Vector& eps, const Matrix& regressors, Index own, Index lags,
                       const Matrix& candidates) {
  const DateLayout date_layout(std::ssize(eps));
  const Panel y = date_layout.pack(Matrix(date_layout.dates(), 1, eps.data()));
  const Panel x = date_layout.pack(regressors), others = date_layout.pack(candidates);
  Columns columns;
  for (Index p = 0; p < x.columns(); ++p) columns.push_back(x[p]);
  const NullEquation null(date_layout, y[0], columns, own, lags);
  Vector result(others.columns(), NAN);
  Packs c(date_layout.steps());
  for (Index j = 0; null.usable() && j < others.columns(); ++j) {
    poll_interrupt();
    null.direction(others[j], c.data());
    result[j] = link_statistic(date_layout, c.data(), null.surprises(), nullptr);
  }
  return result;
}

}  // namespace ccgarch
