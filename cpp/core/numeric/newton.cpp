#include "numeric/newton.hpp"

#include <algorithm>
#include <deque>

#include "numeric/dense.hpp"
#include "numeric/interrupt.hpp"

namespace ccgarch {
namespace {

// Gains are in units of log-likelihood, so none of these depends on the model or the data's unit.
constexpr double stalled_gain = 1e-5;  // rounding may hide a promised gain this small
constexpr double hessian_gain = 1;     // scoring is safer far away, Newton faster close by
constexpr double same_minimum = 0.02;  // a step that lands this near a known minimum ends there
constexpr double tie = 1e-7;

// With more moving parameters than this, a step costs far more than a value does.
constexpr std::size_t many = 150;
constexpr int most_iterations = 500;
constexpr double least_damping = 1e-10, most_damping = 1e20;

Vector pick(const Vector& x, const Indices& kept) {
  Vector result;
  result.reserve(kept.size());
  for (Index i : kept) result.push_back(x[i]);
  return result;
}

// BFGS updates of the current information by the last few steps.
class Secants {
 public:
  void record(const Vector& point, const Vector& gradient) {
    visits_.push_back({point, gradient});
    if (visits_.size() > point.size() + 1) visits_.pop_front();
  }

  void correct(Matrix& C, const Indices& moving) const {
    const Index n = C.rows();
    Vector s(n), y(n), Cs(n);
    for (std::size_t v = 1; v < visits_.size(); ++v) {
      for (Index i = 0; i < n; ++i) {
        s[i] = visits_[v].point[moving[i]] - visits_[v - 1].point[moving[i]];
        y[i] = visits_[v].gradient[moving[i]] - visits_[v - 1].gradient[moving[i]];
      }
      for (Index i = 0; i < n; ++i) Cs[i] = dot(C[i], s.data(), n);
      const double seen = dot(s.data(), y.data(), n), expected = dot(s.data(), Cs.data(), n);
      if (!(expected > 0 && seen > 1e-3 * expected)) continue;
      for (Index i = 0; i < n; ++i) {
        for (Index j = 0; j < n; ++j) C(i, j) += y[i] * y[j] / seen - Cs[i] * Cs[j] / expected;
      }
    }
  }

 private:
  struct Visit {
    Vector point, gradient;
  };
  std::deque<Visit> visits_;
};

struct Step {
  Vector target;
  double gain;    // the fall that the quadratic model promises
  double length;  // in the metric of the damping
};

// One search: Levenberg (1944) and Marquardt (1963) damping, with each step solved over the box.
class Search {
 public:
  Search(Objective& objective, const Box& box, Vector start)
      : objective_(objective), box_(box), weights_(start.size()) {
    for (Index i = 0; i < std::ssize(start); ++i) {
      start[i] = std::clamp(start[i], box.lower[i], box.upper[i]);
    }
    state_.value = evaluate(start);
    state_.point = std::move(start);
  }

  Minimum run(const std::vector<Minimum>& known) {
    if (!std::isfinite(state_.value)) return state_;
    for (int iteration = 0; iteration < most_iterations; ++iteration) {
      build_model();
      // A first step in so many parameters is never right, and each retry is costly.
      if (iteration == 0 && moving_.size() > 4 * many) damping_ = 1;
      std::optional<Step> step = propose();
      if (step && step->gain < stalled_gain && damping_ > 0) {
        damping_ = 0;  // the damping may be all that makes the gain small
        step = propose();
      }
      if (!step) break;
      if (step->gain < tolerance() || leaves_nothing(*step)) return finish(*step);
      last_gain_ = step->gain;
      const auto ends_at = [&](const Minimum& minimum) { return lands_on(*step, minimum); };
      if (std::any_of(known.begin(), known.end(), ends_at)) break;
      if (!descend(*step)) {
        state_.converged = step->gain < stalled_gain;
        break;
      }
    }
    return state_;
  }

 private:
  double tolerance() const { return objective_.negligible_gain() + 1e-14 * std::abs(state_.value); }

  double evaluate(const Vector& point) {
    poll_interrupt();
    ++state_.evaluations;
    const double value = objective_.value(point);
    return std::isfinite(value) ? value : HUGE_VAL;
  }

  // The parameters inside the box, and those on a bound that are pulled inward. Most of a crowd of
  // these would go straight back, so only the most strongly pulled join at a time.
  Indices working_set(const Vector& gradient) const {
    const Vector& x = state_.point;
    Indices chosen, entering;
    for (Index i = 0; i < std::ssize(x); ++i) {
      if (x[i] == (gradient[i] > 0 ? box_.lower[i] : box_.upper[i])) continue;
      const bool on_bound = x[i] == box_.lower[i] || x[i] == box_.upper[i];
      (on_bound && std::isfinite(gradient[i]) ? entering : chosen).push_back(i);
    }
    std::ranges::stable_sort(entering, {}, [&](Index i) { return -std::abs(gradient[i]); });
    entering.resize(std::min(entering.size(), std::max(many, chosen.size() / 2)));
    chosen.insert(chosen.end(), entering.begin(), entering.end());
    std::ranges::sort(chosen);
    return chosen;
  }

  // The quadratic model of the parameters that no bound holds in place.
  void build_model() {
    const Vector& x = state_.point;
    const Vector gradient = objective_.gradient();
    ++state_.gradients;
    moving_ = working_set(gradient);
    room_ = {};
    for (Index i : moving_) {
      room_.lower.push_back(box_.lower[i] - x[i]);
      room_.upper.push_back(box_.upper[i] - x[i]);
    }
    slope_ = pick(gradient, moving_);
    curvature_ = objective_.curvature(moving_, kind_);
    if (!objective_.has_hessian()) {
      secants_.record(x, gradient);
      secants_.correct(curvature_, moving_);
    }
    // A weight falls slowly, so that a parameter which has just lost its information is still
    // damped.
    for (Index i = 0; i < std::ssize(moving_); ++i) {
      double& weight = weights_[moving_[i]];
      weight = std::max({std::abs(curvature_(i, i)), weight / 4, 1e-12});
    }
  }

  void raise_damping() { damping_ = std::max(4 * damping_, least_damping); }

  // The step for the current damping, raised first as far as convexity needs.
  std::optional<Step> propose() {
    if (moving_.empty()) return Step{state_.point, 0, 0};
    for (; damping_ < most_damping; raise_damping()) {
      Matrix damped = curvature_;
      for (Index i = 0; i < damped.rows(); ++i) damped(i, i) += damping_ * weights_[moving_[i]];
      const auto d = solve_box_qp(slope_, damped, room_);
      if (!d) continue;
      Step step{state_.point, -quadratic(slope_, curvature_, *d), 0};
      for (Index i = 0; i < damped.rows(); ++i) {
        const Index p = moving_[i];
        const double move = (*d)[i];
        step.target[p] = move <= room_.lower[i]   ? box_.lower[p]
                         : move >= room_.upper[i] ? box_.upper[p]
                                                  : step.target[p] + move;
        step.length += weights_[p] * move * move;
      }
      step.length = std::sqrt(step.length);
      if (std::isfinite(step.gain)) return step;
    }
    return std::nullopt;
  }

  // Shortens the step until the objective falls. False if it never does.
  bool descend(Step step) {
    while (step.gain >= tolerance()) {
      double value = evaluate(step.target);
      const double ratio = (state_.value - value) / step.gain;
      if (ratio > 0.01) {
        if (ratio > 0.5 && damping_ > least_damping && moving_.size() > many)
          value = extend(step, value);
        if (state_.value - value < hessian_gain) kind_ = Curvature::hessian;
        if (ratio > 0.7) damping_ = damping_ > least_damping ? damping_ / 10 : 0;
        if (ratio < 0.25) raise_damping();
        state_.point = std::move(step.target);
        state_.value = value;
        return true;
      }
      for (const double limit = step.length / 2; step.length > limit;) {
        damping_ = std::max(damping_, 1e-6);
        raise_damping();
        const auto shorter = propose();
        if (!shorter) return false;
        step = *shorter;
      }
    }
    return false;
  }

  // Doubles a damped step while the objective falls, and gives the value at its end.
  double extend(Step& step, double value) {
    while (true) {
      Vector further = step.target;
      for (Index p : moving_) {
        further[p] = std::clamp(2 * further[p] - state_.point[p], box_.lower[p], box_.upper[p]);
      }
      const double reached = evaluate(further);
      if (!(reached < value)) return evaluate(step.target);
      step.target = std::move(further);
      value = reached;
    }
  }

  // Gains fall at least geometrically, which can spare a costly objective its last gradient.
  bool leaves_nothing(const Step& step) const {
    return !objective_.has_hessian() && damping_ == 0 && step.gain < 100 * stalled_gain &&
           step.gain * step.gain < last_gain_ * tolerance() / 10;
  }

  // The last step may gain less than rounding can show, but it doubles the correct digits.
  Minimum finish(const Step& step) {
    ++state_.evaluations;
    const double value = objective_.value_alone(step.target);
    if (value <= state_.value + tolerance()) {
      state_.point = step.target;
      state_.value = value;
    }
    state_.converged = true;
    return state_;
  }

  bool lands_on(const Step& step, const Minimum& minimum) const {
    if (state_.value - step.gain < minimum.value - same_minimum) return false;
    double distance = 0;
    for (Index p = 0; p < std::ssize(weights_); ++p) {
      const double gap = step.target[p] - minimum.point[p];
      if (gap != 0 && weights_[p] == 0) return false;
      distance += weights_[p] * gap * gap;
    }
    return state_.value > minimum.value && distance < 1;
  }

  Objective& objective_;
  const Box& box_;
  Minimum state_;
  Curvature kind_ = Curvature::information;
  double damping_ = 0, last_gain_ = 0;
  Vector weights_;
  Secants secants_;
  Indices moving_;
  Box room_;
  Vector slope_;
  Matrix curvature_;
};

}  // namespace

Minimum minimize(Objective& objective, const Matrix& starts, const Box& box) {
  Minimum best;
  std::vector<Minimum> known;
  Index evaluations = 0, gradients = 0;
  for (Index row = 0; row < starts.rows(); ++row) {
    const Minimum found = Search(objective, box, starts.row(row)).run(known);
    evaluations += found.evaluations;
    gradients += found.gradients;
    if (found.converged) known.push_back(found);
    const double margin = found.converged == best.converged ? tie
                          : found.converged                 ? -stalled_gain
                                                            : stalled_gain;
    if (row == 0 || found.value < best.value - margin) best = found;
  }
  best.evaluations = evaluations;
  best.gradients = gradients;
  return best;
}

}  // namespace ccgarch
