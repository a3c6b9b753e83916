#include "bekk/filter.hpp"

#include "bekk/congruence.hpp"
#include "numeric/dense.hpp"
#include "simd/inverse.hpp"
#include "simd/log_sum.hpp"

namespace ccgarch::bekk {
namespace {

// One of A, B and G, or a power or the transpose of B. A diagonal one takes N times less work.
template <class Size>
class Factor {
 public:
  Factor(Size n, const Matrix& M, bool diagonal) : n_(n), diagonal_(diagonal), congruence_(n) {
    each(square(n), [&](Index e) { M_[e] = broadcast(M[0][e]); });
  }

  // out = M·x
  void times(const Pack* x, Pack* out) const {
    if (diagonal_) return each(n_, [&](Index i) { out[i] = own(i) * x[i]; });
    each(n_, [&](Index i) { out[i] = inner(n_, &M_[i * n_], x); });
  }

  // X = M·X·M'
  void surround(Pack* X) {
    if (!diagonal_) return congruence_.apply(M_.data(), X, X);
    each_lower(n_, [&](Index i, Index j, Index e) { X[e] *= own(i) * own(j); });
  }

  Pack own(Index i) const { return M_[i * n_ + i]; }
  const Congruence<Size>& last() const { return congruence_; }

 private:
  Size n_;
  bool diagonal_;
  Square<Size> M_ = scratch(square(n_));
  Congruence<Size> congruence_;
};

// The terms in ε and η.
template <class Size>
class News {
 public:
  News(Size n, const Filter& filter)
      : n_(n),
        has_leverage_(std::ssize(filter.at.matrices) > leverage),
        A_(n, filter.at.matrices[arch], filter.diagonal),
        G_(n, filter.at.matrices.back(), filter.diagonal) {}

  // Calls use(arch, ε, A·ε), and with leverage use(leverage, η, G·η).
  template <class Use>
  void visit(const Pack* eps, Use use) {
    A_.times(eps, moved_.data());
    use(arch, eps, moved_.data());
    if (!has_leverage_) return;
    each(n_, [&](Index i) { falls_[i] = where(-eps[i], eps[i], 0); });
    G_.times(falls_.data(), moved_.data());
    use(leverage, falls_.data(), moved_.data());
  }

 private:
  Size n_;
  bool has_leverage_;
  Factor<Size> A_, G_;
  Scratch<Size> falls_ = scratch(n_), moved_ = scratch(n_);
};

// Links the stretches of X → M·X·M' + something.
Packs linked(Time time, const Filter& filter, const Matrix& M, Packs state, const double* first) {
  Factor<Index> across(filter.n, power(M, filter.date_layout.length()), filter.diagonal);
  link_stretches(time, state.data(), std::ssize(state), first,
                 [&](Pack* X) { across.surround(X); });
  return state;
}

// Runs H through the stretches from these states, and gives the states after them.
template <class Size>
[[gnu::flatten, gnu::noinline]] Packs recur(Size n, Filter& filter, Packs state) {
  News<Size> news(n, filter);
  Factor<Size> B(n, filter.at.matrices[memory], filter.diagonal);
  Symmetric<Size> H = scratch(triangle(n)), intercept = H;
  each_lower(n, [&](Index i, Index j, Index e) {
    H[e] = state[e];
    intercept[e] = broadcast(filter.at.intercept(i, j));
  });
  for (Index s = 0, steps = filter.date_layout.steps(); s < steps; ++s) {
    Pack* kept = filter.H[s];
    each(triangle(n), [&](Index e) { kept[e] = H[e]; });
    B.surround(H.data());
    each(triangle(n), [&](Index e) { H[e] += intercept[e]; });
    news.visit(filter.eps[s], [&](Index, const Pack*, const Pack* x) {
      each_lower(n, [&](Index i, Index j, Index e) { H[e] += x[i] * x[j]; });
    });
  }
  each(triangle(n), [&](Index e) { state[e] = H[e]; });
  return state;
}

// The objective without the law's constant, and its slope at each date.
template <class Size>
[[gnu::flatten, gnu::noinline]] double weigh(Size n, Filter& filter) {
  const Law law = filter.at.law;
  SymmetricInverse<Size> factors(n);
  Symmetric<Size> H = scratch(triangle(padded(n)));
  Scratch<Size> y = scratch(padded(n));
  for (Index i = n; i < padded(n); ++i) H[place(i, i)] = broadcast(1);
  LogSum log_determinants;
  Pack distances{};
  for (Index s = 0, steps = filter.date_layout.steps(); s < steps; ++s) {
    const Pack mask = filter.date_layout.mask()[s], *kept = filter.H[s], *eps = filter.eps[s];
    each_lower(n, [&](Index i, Index j, Index e) { H[e] = where(mask, kept[e], i == j); });
    each(n, [&](Index i) { y[i] = eps[i]; });
    Pack distance = factors.factorize(H.data(), y.data()), weight = mask;
    if (!law.is_normal()) {
      const Pack m = std::exchange(distance, law.distance(distance));
      weight *= law.weight(m);
      filter.tail_score[s] = mask * law.score(m, distance, weight);
    }
    distances += distance;
    each(n, [&](Index i) { log_determinants.add(factors.pivot(i)); });
    factors.invert();

    const Pack* v = factors.solution();
    Pack *slope = filter.slope[s], *solved = filter.v[s];
    each_lower(n, [&](Index i, Index j, Index e) {
      slope[e] = (0.5 * mask) * factors.inverse()(i, j) - (0.5 * weight * v[i]) * v[j];
    });
    each(n, [&](Index i) { solved[i] = v[i]; });
    filter.weight[s] = weight;
  }
  return (log_determinants.total() + sum(distances)) / 2;
}

// What each stretch adds to the adjoint Λ_t = slope_t + B'·Λ_{t+1}·B.
template <class Size>
[[gnu::flatten, gnu::noinline]] Packs added_adjoints(Size n, const Filter& filter,
                                                     const Matrix& transposed) {
  Factor<Size> back(n, transposed, filter.diagonal);
  Symmetric<Size> adjoint = scratch(triangle(n));
  for (Index s = filter.date_layout.steps() - 1; s >= 0; --s) {
    back.surround(adjoint.data());
    each(triangle(n), [&](Index e) { adjoint[e] += filter.slope[s][e]; });
  }
  Packs added(triangle(n));
  each(triangle(n), [&](Index e) { added[e] = adjoint[e]; });
  return added;
}

// Half the gradient is Σ Λ_{t+1}·A·ε_t·ε_t' in A, the like in G, and Σ Λ_{t+1}·B·H_t in B.
template <class Size>
[[gnu::flatten, gnu::noinline]] Packs half_gradient(Size n, const Filter& filter,
                                                    const Matrix& transposed, const Packs& after) {
  const bool diagonal = filter.diagonal;
  News<Size> news(n, filter);
  Factor<Size> back(n, transposed, diagonal);
  Symmetric<Size> adjoint = scratch(triangle(n));
  Square<Size> whole = scratch(square(n)), pulled = whole;
  each(triangle(n), [&](Index e) { adjoint[e] = after[e]; });

  Packs sums(filter.coordinates());
  const auto sums_of = [first = &sums[triangle(n)], size = filter.entries()](Index matrix) {
    return first + matrix * size;
  };
  for (Index s = filter.date_layout.steps() - 1; s >= 0; --s) {
    each(triangle(n), [&](Index e) { sums[e] += adjoint[e]; });
    spread(n, adjoint.data(), whole.data());
    news.visit(filter.eps[s], [&](Index matrix, const Pack* shock, const Pack* moved) {
      Pack* out = sums_of(matrix);
      each(n, [&](Index i) {
        const Pack pull = inner(n, &whole[i * n], moved);
        if (diagonal) {
          out[i] += pull * shock[i];
        } else {
          each(n, [&](Index j) { out[j * n + i] += pull * shock[j]; });
        }
      });
    });

    const Pack* H = filter.H[s];
    Pack* out = sums_of(memory);
    if (diagonal) {
      each_lower(n, [&](Index i, Index j, Index e) {
        out[j] += adjoint[e] * H[e] * back.own(i);
        if (j < i) out[i] += adjoint[e] * H[e] * back.own(j);
      });
    }
    back.surround(adjoint.data());
    if (!diagonal) {
      const Pack* half = back.last().half();
      each(n, [&](Index i) { each(n, [&](Index j) { pulled[i * n + j] = half[j * n + i]; }); });
      spread(n, H, whole.data());
      multiply<Part::full>(n, pulled.data(), whole.data(),
                           [&](Index i, Index j, Pack x) { out[j * n + i] += x; });
    }
    each(triangle(n), [&](Index e) { adjoint[e] += filter.slope[s][e]; });
  }
  for (Index i = 0; i < n; ++i) sums[place(i, i)] /= 2;
  return sums;
}

}  // namespace

Filter::Filter(const Matrix& residuals, BekkForm form)
    : n(residuals.columns()),
      diagonal(form != BekkForm::full),
      date_layout(residuals.rows()),
      eps(date_layout.steps(), n),
      H(date_layout.steps(), triangle(n)),
      slope(date_layout.steps(), triangle(n)),
      v(date_layout.steps(), n),
      weight(date_layout.steps()),
      tail_score(date_layout.steps()) {
  const Panel series = date_layout.pack(residuals);
  for (Index s = 0; s < date_layout.steps(); ++s) {
    for (Index i = 0; i < n; ++i) eps[s][i] = series[i][s];
  }
  const Matrix products = gram(series);
  const auto dates = static_cast<double>(date_layout.dates());
  each_lower(n, [&](Index i, Index j, Index) { first.push_back(products(i, j) / dates); });
}

double Filter::run(Coefficients coefficients) {
  [[maybe_unused]] const FlushToZero flush;
  at = std::move(coefficients);
  const double objective = with_size(n, [&](auto size) {
    const Packs added = recur(size, *this, Packs(triangle(n)));
    recur(size, *this, linked(Time::forwards, *this, at.matrices[memory], added, first.data()));
    return weigh(size, *this);
  });
  const double normal = static_cast<double>(n) * std::log(2 * std::numbers::pi) / 2;
  return objective + static_cast<double>(date_layout.dates()) * (normal - at.law.constant());
}

Vector Filter::gradient() const {
  [[maybe_unused]] const FlushToZero flush;
  const Matrix transposed = transpose(at.matrices[memory]);
  const Packs half = with_size(n, [&](auto size) {
    const Packs added = added_adjoints(size, *this, transposed);
    const Packs after = linked(Time::backwards, *this, transposed, added, nullptr);
    return half_gradient(size, *this, transposed, after);
  });
  Vector result;
  for (const Pack& x : half) result.push_back(2 * sum(x));
  return result;
}

void link_stretches(Time time, Pack* state, Index size, const double* first,
                    const std::function<void(Pack*)>& carry) {
  const Packs added(state, state + size);
  for (Index e = 0; e < size; ++e) state[e] = broadcast(first ? first[e] : 0);
  Packs carried;
  for (Index k = 1; k < lanes; ++k) {
    const Index to = time == Time::forwards ? k : lanes - 1 - k;
    const Index from = time == Time::forwards ? to - 1 : to + 1;
    carried.assign(state, state + size);
    carry(carried.data());
    for (Index e = 0; e < size; ++e) set_lane(state[e], to, lane(carried[e] + added[e], from));
  }
}

}  // namespace ccgarch::bekk
