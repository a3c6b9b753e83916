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
    : variance_(variance), reach_(variance.feedback().coupled() ? variance.series() : 1) {
  for (Index p : parameters) {
    terms_.push_back(variance.terms()[p]);
    for (Index i = 0; i < reach_; ++i) series_.push_back(reach_ > 1 ? i : terms_.back().equation);
  }
  equations_.resize(variance.series());
  for (Index p = 0; p < std::ssize(terms_); ++p) equations_[terms_[p].equation].push_back(p);
  state_.resize(curves());
  curves_.resize(curves() * run_length);
  weighted_.resize(curves_.size());

  const Index steps = variance.fold().steps();
  for (Index first = 0; first < steps; first += run_length) {
    run(first, std::min(run_length, steps - first), nullptr);
  }
  const Feedback& feedback = variance.feedback();
  for (Index c = 0; c < curves(); c += reach_) {
    if (reach_ > 1) {
      feedback.chain(&state_[c], Vector(reach_), Direction::forward);
    } else {
      feedback.chain_one(state_[c], series_[c], 0, Direction::forward);
    }
  }
}

// Takes the state through `count` steps, keeping the curves in `out` if there is one.
void Tangents::run(Index first, Index count, Pack* out) {
  poll_interrupt();
  const Matrix& B = variance_.feedback().matrix();
  const auto regressor = variance_.regressors().from(first);
  if (reach_ == 1) {
    for (Index c = 0; c < curves(); ++c) {
      const double b = B(series_[c], series_[c]);
      const Pack* x = regressor(terms_[c].regressor);
      Pack g = state_[c];
      for (Index s = 0; s < count; ++s) {
        g = x[s] + b * g;
        if (out) out[c * count + s] = g;
      }
      state_[c] = g;
    }
    return;
  }
  with_size(reach_, [&](auto n) {
    auto next = scratch(n);
    const Vector coefficients(B[0], B[0] + n * n);
    // With the parameters innermost, consecutive products do not wait for each other.
    for (Index s = 0; s < count; ++s) {
      Pack* g = state_.data();
      Pack* kept = out + (out ? s : 0);
      for (const Term term : terms_) {
        multiply(n, coefficients.data(), g, next.data());
        for (Index i = 0; i < n; ++i) g[i] = next[i];
        g[term.equation] += regressor(term.regressor)[s];
        for (Index i = 0; out && i < n; ++i, kept += count) *kept = g[i];
        g += n;
      }
    }
  });
}

bool Tangents::advance() {
  first_ += count_;
  count_ = std::min(run_length, variance_.fold().steps() - first_);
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

// weighted = W_t·g_t
void Tangents::weigh_coupled(const Weights& weights) {
  if (!weights.coupling) return scale_curves(*weights.diagonal);
  with_size(reach_, [&](auto n) {
    const Index count = count_;
    auto v = scratch(n), d = scratch(n), scaled = scratch(n), mixed = scratch(n);
    for (Index s = 0; s < count; ++s) {
      for (Index i = 0; i < n; ++i) v[i] = (*weights.scale)[i][first_ + s];
      for (Index i = 0; weights.diagonal && i < n; ++i) d[i] = (*weights.diagonal)[i][first_ + s];
      for (Index c = 0; c < curves(); c += n) {
        const Pack* g = &curves_[c * count + s];
        Pack* out = &weighted_[c * count + s];
        for (Index i = 0; i < n; ++i) scaled[i] = v[i] * g[i * count];
        multiply(n, (*weights.coupling)[0], scaled.data(), mixed.data());
        for (Index i = 0; i < n; ++i) out[i * count] = v[i] * mixed[i] + d[i] * g[i * count];
      }
    }
  });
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
  const Index k = std::ssize(terms_), length = reach_ * count_;
  if (reach_ > 1) {
    weigh_coupled(weights);
    all_dots<Part::lower>(k, k, length, rows_of(curves_.data(), length),
                          rows_of(weighted_.data(), length),
                          [&](Index p, Index q, Pack x) { out(p, q) += sum(x); });
    return;
  }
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
    variance_.fold().scatter(curves_[curve * count_ + s], first_ + s, rows, column);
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
