// Stepwise selection of each series' sources by the score test of a link.
//
// The series' surprises move together, so each is replaced by what the others' leave unexplained.
// That needs no model of the correlations, but the others' equations must be right. So the first
// sweep goes without these controls, and later ones take them from the sweep before.
#include <algorithm>
#include <memory>

#include "numeric/dense.hpp"
#include "numeric/interrupt.hpp"
#include "numeric/parallel.hpp"
#include "simd/dots.hpp"
#include "spillovers.hpp"
#include "variance/equation.hpp"
#include "variance/link_score.hpp"

namespace ccgarch {
namespace {

constexpr int sweeps = 3;
// Below this a statistic decides nothing, and is spared the costly part of its variance.
constexpr double telling = 1;
// The rows that each regressor of an equation needs.
constexpr Index rows_per_source = 20;

using Equation = std::shared_ptr<const NullEquation>;

class Equations {
 public:
  explicit Equations(const LinkModel& model)
      : leverage_(model.leverage),
        data_(model.eps, own_terms(model)),
        common_(data_.date_layout().pack(model.common)),
        total_(data_.date_layout().steps()) {
    for (Index j = 0; j < series(); ++j) {
      for (Index s = 0; s < date_layout().steps(); ++s) total_[s] += lagged(j)[s];
    }
  }

  Index series() const { return data_.series(); }
  const DateLayout& date_layout() const { return data_.date_layout(); }
  const Pack* lagged(Index j, Source source = Source::square) const {
    return data_.regressors()[regressor_at(source, 1, j, series())];
  }

  // The sum of the lagged squares of all series but these two.
  Packs others(Index i, Index j) const {
    Packs result(total_);
    for (Index s = 0; s < date_layout().steps(); ++s) result[s] -= lagged(i)[s] + lagged(j)[s];
    return result;
  }

  // The coefficients of the sources come last among the regressors.
  Equation fit(Index i, const Indices& sources) const {
    Columns regressors{data_.regressors()[0], lagged(i, leverage_ ? Source::rise : Source::square)};
    if (leverage_) regressors.push_back(lagged(i, Source::fall));
    for (Index c = 0; c < common_.columns(); ++c) regressors.push_back(common_[c]);
    for (Index j : sources) regressors.push_back(lagged(j));
    return std::make_shared<NullEquation>(date_layout(), data_.eps()[i], regressors, 1 + leverage_,
                                          1);
  }

  Index first_source() const { return 2 + leverage_ + common_.columns(); }

 private:
  static Terms own_terms(const LinkModel& model) {
    const Index n = model.eps.columns();
    return model.leverage ? Terms{{0, regressor_at(Source::rise, 1, n - 1, n)}} : Terms{};
  }

  bool leverage_;
  VarianceEquation data_;
  Panel common_;
  Packs total_;
};

// The regression of one series' surprises on the others'.
class Controls {
 public:
  Controls(const DateLayout& date_layout, std::vector<Equation> equations)
      : date_layout_(date_layout), equations_(std::move(equations)) {
    const Index n = std::ssize(equations_), steps = date_layout.steps();
    Panel surprises(n, steps);
    Columns columns;
    for (Index k = 0; k < n; ++k) {
      std::copy_n(equations_[k]->surprises(), steps, surprises[k]);
      columns.push_back(surprises[k]);
    }
    // The ridge keeps many series from fitting the noise. A failed equation has no surprises.
    Matrix products = gram(surprises);
    const double ridge = static_cast<double>(n) / static_cast<double>(date_layout.dates());
    for (Index k = 0; k < n; ++k) products(k, k) += products(k, k) > 0 ? ridge * products(k, k) : 1;
    cholesky(products);
    precision_ = cholesky_inverse(products);
    mixed_ = Panel(n, steps);
    for (Index k = 0; k < n; ++k) combine(precision_[k], columns, steps, mixed_[k]);
  }

  // The statistic of the link from j to i. The source is no control: a weak link the other way,
  // which its equation lacks, would pass for this one.
  double statistic(Index i, Index j, const Pack* c, const Pack* own, double exact_above) const {
    const Index steps = date_layout_.steps();
    const double out = precision_(i, j) / precision_(j, j);
    const double scale = 1 / (precision_(i, i) - out * precision_(i, j));
    const Pack* old = equations_[i]->surprises();
    Packs u(steps);
    for (Index s = 0; s < steps; ++s) {
      u[s] = own[s] - old[s] + scale * (mixed_[i][s] - out * mixed_[j][s]);
    }
    const double plain = link_statistic(date_layout_, c, u.data(), nullptr);
    if (!(plain > exact_above)) return plain;

    // A control says nothing of the directions in which its own equation was fitted.
    Packs estimation(steps), fitted(steps);
    for (Index k = 0; k < std::ssize(equations_); ++k) {
      if (k == i || k == j) continue;
      const double weight = scale * (precision_(i, k) - out * precision_(j, k));
      Vector shares;
      Columns basis;
      for (const Packs& unit : equations_[k]->basis()) {
        shares.push_back(-weight * sum(dot(c, unit.data(), steps)));
        basis.push_back(unit.data());
      }
      combine(shares.data(), basis, steps, fitted.data());
      const Pack* theirs = equations_[k]->surprises();
      for (Index s = 0; s < steps; ++s) estimation[s] += fitted[s] * theirs[s];
    }
    return link_statistic(date_layout_, c, u.data(), estimation.data());
  }

 private:
  const DateLayout& date_layout_;
  std::vector<Equation> equations_;
  Matrix precision_;
  Panel mixed_;  // the precision times the surprises
};

// One series' sources.
class Selection {
 public:
  Selection(const Equations& equations, Index target)
      : equations_(equations), target_(target), fitted_(equations.fit(target, {})) {}

  const Equation& equation() const { return fitted_; }

  // Drops the weakest source, or else adds the strongest other series, until neither is due. Writes
  // each series' statistic given the other sources.
  void settle(const Controls* controls, double threshold, double exact_above, double* statistics) {
    const Index n = equations_.series();
    const Index most = std::min(n - 1, equations_.date_layout().dates() / rows_per_source);
    std::fill_n(statistics, n, NAN);
    if (!fitted_->usable()) return;
    std::vector<Indices> visited;
    while (true) {
      visited.push_back(sources_);
      Index weakest = -1, strongest = -1;
      for (Index j = 0; j < n; ++j) {
        if (j == target_) continue;
        const bool chosen = std::ranges::binary_search(sources_, j);
        const Equation null = chosen ? equations_.fit(target_, toggled(j)) : fitted_;
        const double z = statistics[j] = statistic(*null, j, controls, exact_above);
        if (chosen && z < threshold && (weakest < 0 || z < statistics[weakest])) weakest = j;
        if (!chosen && z > threshold && (strongest < 0 || z > statistics[strongest])) strongest = j;
      }
      if (weakest < 0 && (strongest < 0 || std::ssize(sources_) >= most)) return;
      const Indices next = toggled(weakest < 0 ? strongest : weakest);
      if (std::ranges::count(visited, next)) return;
      Equation wider = equations_.fit(target_, next);
      if (!wider->usable()) return;
      sources_ = next;
      fitted_ = std::move(wider);
    }
  }

 private:
  Indices toggled(Index j) const {
    Indices result = sources_;
    if (std::erase(result, j) == 0) result.insert(std::ranges::upper_bound(result, j), j);
    return result;
  }

  double statistic(const NullEquation& null, Index j, const Controls* controls,
                   double exact_above) const {
    poll_interrupt();
    if (!null.usable()) return NAN;
    Packs c(equations_.date_layout().steps());
    null.direction(equations_.lagged(j), c.data());
    if (equations_.series() > 2) null.set_apart(equations_.others(target_, j).data(), c.data());
    if (!controls)
      return link_statistic(equations_.date_layout(), c.data(), null.surprises(), nullptr);
    return controls->statistic(target_, j, c.data(), null.surprises(), exact_above);
  }

  const Equations& equations_;
  Index target_;
  Indices sources_;  // ascending
  Equation fitted_;
};

}  // namespace

Matrix network_statistics(const LinkModel& model, double threshold) {
  const Equations equations(model);
  const Index n = equations.series();
  const double operations = 100.0 * static_cast<double>(model.eps.rows() * n * n);
  std::vector<std::optional<Selection>> selections(n);
  Matrix statistics(n, n);
  std::optional<Controls> controls;
  for (int sweep = 1; sweep <= sweeps; ++sweep) {
    parallel_for(n, operations, [&](Index i) {
      if (!selections[i]) selections[i].emplace(equations, i);
      const double exact_above = sweep == sweeps ? std::min(telling, threshold) : threshold;
      selections[i]->settle(controls ? &*controls : nullptr, threshold, exact_above, statistics[i]);
    });
    if (n == 2 || sweep == sweeps) break;
    std::vector<Equation> fitted;
    for (const auto& selection : selections) fitted.push_back(selection->equation());
    controls.emplace(equations.date_layout(), std::move(fitted));
  }
  return statistics;
}

Matrix link_sizes(const LinkModel& model, const Pairs& links) {
  const Equations equations(model);
  const Index n = equations.series();
  std::vector<Indices> sources(n);
  for (const auto& [to, from] : links) sources[to].push_back(from);
  Matrix sizes(n, n + 1);
  parallel_for(n, 1000.0 * static_cast<double>(model.eps.rows() * n), [&](Index i) {
    if (sources[i].empty()) return;
    const Equation fitted = equations.fit(i, sources[i]);
    Index p = equations.first_source();
    for (Index j : sources[i]) sizes(i, j) = fitted->coefficient(p++);
    sizes(i, n) = fitted->memory();
  });
  return sizes;
}

}  // namespace ccgarch
