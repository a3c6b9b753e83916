#include "variance/tangents.hpp"

#include "numeric/interrupt.hpp"
#include "simd/dots.hpp"
#include "simd/size.hpp"

namespace ccgarch {
namespace {

// Odd, for the same reason as a panel's stride.
constexpr Index run_length = 33;

}  // namespace

Tangents::Tangents(const VarianceEquation& variance, const Indices& parameters)
    : variance_(variance), reach_(variance.feedback().reach()) {
  for (Index p : parameters) {
    terms_.push_back(variance.terms()[p]);
    for (Index i = 0; i < reach_; ++i) series_.push_back(reach_ > 1 ? i : terms_.back().equation);
  }
  equations_.resize(variance.series());
  for (Index p = 0; p < std::ssize(terms_); ++p) equations_[terms_[p].equation].push_back(p);
  state_.resize(curves() * variance.feedback().order());
  curves_.resize(curves() * run_length);
  weighted_.resize(curves_.size());

  const Index steps = variance.date_layout().steps();
  for (Index first = 0; first < steps; first += run_length) {
    run(first, std::min(run_length, steps - first), nullptr);
  }
  const Index states = reach_ * variance.feedback().order();
  for (Index p = 0; p < std::ssize(terms_); ++p) {
    const Recursion& recursion = variance.feedback().of(terms_[p].equation);
    recursion.chain(&state_[p * states], Vector(states), Direction::forward);
  }
}

// Takes the state through `count` steps, keeping the curves in `out` if there is one.
void Tangents::run(Index first, Index count, Pack* out) {
  poll_interrupt();
  const Feedback& feedback = variance_.feedback();
  const auto regressor = variance_.regressors().from(first);
  feedback.with_shape([&](auto n, auto m) {
    auto work = scratch(n);
    const auto advance = [&](const double* B, Pack* g, Index own, Pack x, Index curve, Index s) {
      feed_back(n, m, B, g, work.data());
      g[own] += x;
      for (Index i = 0; out && i < n; ++i) out[(curve + i) * count + s] = g[i];
    };
    if (n == 1) {
      auto g = scratch(m);
      for (Index c = 0; c < curves(); ++c) {
        const double* B = feedback.of(series_[c]).coefficients();
        const Pack* x = regressor(terms_[c].regressor);
        std::copy_n(&state_[c * m], m, g.data());
        for (Index s = 0; s < count; ++s) advance(B, g.data(), 0, x[s], c, s);
        std::copy_n(g.data(), m, &state_[c * m]);
      }
      return;
    }
    // With the parameters innermost, consecutive products do not wait for each other.
    const double* B = feedback.of(0).coefficients();
    for (Index s = 0; s < count; ++s) {
      for (Index p = 0; const Term term : terms_) {
        advance(B, &state_[p * m], term.equation, regressor(term.regressor)[s], p * n, s);
        ++p;
      }
    }
  });
}

bool Tangents::advance() {
  first_ += count_;
  count_ = std::min(run_length, variance_.date_layout().steps() - first_);
  if (count_ > 0) run(first_, count_, curves_.data());
  return count_ > 0;
}

void Tangents::scale_curves(const Panel& scale) {
  const Index count = count_;
  for (Index c = 0; c < curves(); ++c) {
    const Pack *g = &curves_[c * count], *factor = scale[series_[c]] + first_;
    Pack* out = &weighted_[c * count];
    for (Index s = 0; s < count; ++s) out[s] = g[s] * factor[s];
  }
}

void Tangents::add_within_equations(Matrix& out) const {
  for (const Indices& equation : equations_) {
    for (Index p : equation) {
      for (Index q : equation) {
        if (q <= p) out(p, q) += sum(dot(&curves_[p * count_], &weighted_[q * count_], count_));
      }
    }
  }
}

void Tangents::add_quadratic_form(const Weights& weights, Matrix& out) {
  const Index k = std::ssize(terms_), length = count_;
  if (weights.diagonal) {
    scale_curves(*weights.diagonal);
    add_within_equations(out);
  }
  if (weights.coupling) {
    scale_curves(*weights.scale);
    all_dots<Part::lower>(k, k, length, rows_of(weighted_.data(), length),
                          rows_of(weighted_.data(), length), [&](Index p, Index q, Pack x) {
                            out(p, q) += (*weights.coupling)(series_[p], series_[q]) * sum(x);
                          });
  }
}

void Tangents::add_quadratic_form(const Panel& W, Matrix& out) {
  const Index k = std::ssize(terms_), count = count_;
  for (Index i = 0; i < variance_.series(); ++i) {
    // Row p of `weighted_` becomes (W_t·g_t)_ip.
    std::fill_n(weighted_.begin(), k * count, Pack{});
    for (Index c = 0; c < curves(); ++c) {
      const Index j = series_[c];
      const Pack *g = &curves_[c * count],
                 *w = W[triangle(std::max(i, j)) + std::min(i, j)] + first_;
      Pack* total = &weighted_[parameter_of(c) * count];
      for (Index s = 0; s < count; ++s) total[s] += w[s] * g[s];
    }
    const Indices moved = reach_ > 1 ? all_indices(k) : equations_[i];
    all_dots<Part::full>(
        std::ssize(moved), k, count,
        [&](Index row) { return &curves_[(moved[row] * reach_ + i % reach_) * count]; },
        rows_of(weighted_.data(), count),
        [&](Index row, Index q, Pack x) {
          if (q <= moved[row]) out(moved[row], q) += sum(x);
        });
  }
}

void Tangents::add_moments(const Panel* scale, const Panel& other, Matrix& out) {
  if (scale) scale_curves(*scale);
  all_dots<Part::full>(curves(), other.columns(), count_,
                       rows_of((scale ? weighted_ : curves_).data(), count_), other.from(first_),
                       [&](Index curve, Index c, Pack x) { out(curve, c) += sum(x); });
}

void Tangents::add_products(const Panel& w, Panel& out) const {
  const Index count = count_;
  for (Index c = 0; c < curves(); ++c) {
    const Pack *g = &curves_[c * count], *weight = w[series_[c]] + first_;
    Pack* product = out[parameter_of(c)] + first_;
    for (Index s = 0; s < count; ++s) product[s] += g[s] * weight[s];
  }
}

void Tangents::scatter(Index curve, Matrix& rows, Index column) const {
  for (Index s = 0; s < count_; ++s) {
    variance_.date_layout().scatter(curves_[curve * count_ + s], first_ + s, rows, column);
  }
}

Matrix variance_derivatives(const Matrix& eps, const Terms& terms, const Vector& theta,
                            const Matrix& h, const Indices& series, const Indices& parameters) {
  VarianceEquation variance(eps, terms);
  variance.assume(theta.data(), h);
  const Index k = std::ssize(parameters);
  Matrix result(eps.rows(), std::ssize(series) * k);
  for (Tangents g(variance, parameters); g.advance();) {
    for (Index c = 0; c < g.curves(); ++c) {
      for (Index i = 0; i < std::ssize(series); ++i) {
        if (series[i] == g.series_of(c)) g.scatter(c, result, i * k + g.parameter_of(c));
      }
    }
  }
  return result;
}

}  // namespace ccgarch
