#include "variance/linked_tangents.hpp"

#include "numeric/interrupt.hpp"
#include "numeric/parallel.hpp"

namespace ccgarch {
namespace {

constexpr Index width = 2 * lanes;
// This many dates' curves stay in the cache while all their moments are taken.
constexpr Index dates_at_once = 64;

// total += Σ values[e]·curves[offsets[e]], from entry e up to `end`.
template <class Wide>
inline void add_row(const double* values, const Index* offsets, Index& e, Index end,
                    const Wide* curves, Wide& total) {
  for (; e < end; ++e) {
    const Wide& x = curves[offsets[e]];
    total[0] += values[e] * x[0];
    total[1] += values[e] * x[1];
  }
}

}  // namespace

Matrix by_column(const DateLayout& date_layout, const Panel& panel) {
  Matrix rows(panel.columns(), lanes * date_layout.steps());
  for (Index c = 0; c < panel.columns(); ++c) {
    for (Index s = 0; s < date_layout.steps(); ++s) {
      for (Index l = 0; l < lanes; ++l) rows(c, l * date_layout.steps() + s) = lane(panel[c][s], l);
    }
  }
  return rows;
}

LinkedTangents::LinkedTangents(const VarianceEquation& variance, const Indices& parameters)
    : variance_(variance),
      n_(variance.series()),
      order_(variance.feedback().order()),
      dates_(variance.date_layout().dates()),
      regressors_(by_column(variance.date_layout(), variance.regressors())),
      own_regressors_(n_),
      forward_(nonzero(Direction::forward)),
      backward_(nonzero(Direction::backward)) {
  for (Index p : parameters) {
    const Term& term = variance.terms()[p];
    own_regressors_[term.equation].emplace_back(regressors_[term.regressor], std::ssize(terms_));
    terms_.push_back(term);
  }
}

LinkedTangents::Sparse LinkedTangents::nonzero(Direction direction) const {
  const double* B = variance_.feedback().of(0).coefficients();
  const bool forward = direction == Direction::forward;
  Sparse rows;
  for (Index i = 0; i < n_; ++i) {
    for (Index lag = 1; lag <= order_; ++lag) {
      for (Index j = 0; j < n_; ++j) {
        const double value = B[((forward ? i : j) * order_ + lag - 1) * n_ + (forward ? j : i)];
        if (value == 0) continue;
        rows.values.push_back(value);
        rows.offsets.push_back((forward ? -lag : lag) * n_ + j);
      }
    }
    rows.ends.push_back(std::ssize(rows.values));
  }
  return rows;
}

void LinkedTangents::for_each(const std::function<void(Batch&)>& visit) const {
  const Index k = std::ssize(terms_), workers = std::min(thread_limit, (k + width - 1) / width);
  const auto operations = static_cast<double>(dates_ * k * (k + 4 * std::ssize(forward_.values)));
  parallel_for(workers, operations, [&](Index worker) {
    Batch batch(*this);
    for (Index first = worker * width; first < k; first += workers * width) {
      poll_interrupt();
      batch.run({first, std::min(first + width, k)});
      visit(batch);
    }
  });
}

LinkedTangents::Batch::Batch(const LinkedTangents& all)
    : all_(all), curves_((all.dates_ + 2 * all.order_) * all.n_) {}

void LinkedTangents::Batch::run(Range parameters) {
  parameters_ = parameters;
  const Index n = all_.n_, count = parameters.end - parameters.begin;
  const auto& [ends, offsets, values] = all_.forward_;
  std::vector<Wide> seeds(dates_at_once * n);
  for (Index first = 0; first < all_.dates_; first += dates_at_once) {
    const Index dates = std::min(dates_at_once, all_.dates_ - first);
    for (Index k = 0; k < count; ++k) {
      const Term& term = all_.terms_[parameters.begin + k];
      const double* x = all_.regressors_[term.regressor] + first;
      for (Index t = 0; t < dates; ++t) {
        set_lane(seeds[t * n + term.equation][k / lanes], k % lanes, x[t]);
      }
    }
    for (Index t = 0; t < dates; ++t) {
      Wide* now = at(first + t);
      for (Index i = 0, e = 0; i < n; ++i) {
        Wide total = seeds[t * n + i];
        add_row(values.data(), offsets.data(), e, ends[i], now, total);
        now[i] = total;
      }
    }
  }
}

void LinkedTangents::Batch::add_moments(const Factors& factors, Index end, const Matrix* scale,
                                        double* out, Index stride) {
  const Index n = all_.n_;
  std::vector<std::vector<Wide>> sums(n);
  for (Index i = 0; i < n; ++i) {
    sums[i].resize(std::ranges::count_if(factors[i], [&](auto x) { return x.second < end; }));
  }
  Wide curve[dates_at_once];
  for (Index first = 0; first < all_.dates_; first += dates_at_once) {
    const Index dates = std::min(dates_at_once, all_.dates_ - first);
    for (Index i = 0; i < n; ++i) {
      const Index count = std::ssize(sums[i]);
      if (count == 0) continue;
      for (Index t = 0; t < dates; ++t) {
        const double factor = scale ? (*scale)(first + t, i) : 1;
        curve[t] = {factor * at(first + t)[i][0], factor * at(first + t)[i][1]};
      }
      for (Index c = 0; c < count; c += 4) {
        const double* x[4];
        for (Index j = 0; j < 4; ++j) x[j] = factors[i][std::min(c + j, count - 1)].first + first;
        Pack totals[4][2]{};
        for (Index t = 0; t < dates; ++t) {
          unrolled<4>([&](auto j) {
            totals[j][0] += x[j][t] * curve[t][0];
            totals[j][1] += x[j][t] * curve[t][1];
          });
        }
        for (Index j = 0; j < 4 && c + j < count; ++j) {
          sums[i][c + j][0] += totals[j][0];
          sums[i][c + j][1] += totals[j][1];
        }
      }
    }
  }
  for (Index i = 0; i < n; ++i) {
    for (Index c = 0; c < std::ssize(sums[i]); ++c) {
      for (Index p = parameters_.begin; p < parameters_.end; ++p) {
        out[p * stride + factors[i][c].second] += entry(sums[i][c], p - parameters_.begin);
      }
    }
  }
}

void LinkedTangents::Batch::write_products(const Matrix& w, Matrix& out) const {
  for (Index t = 0; t < all_.dates_; ++t) {
    Wide total{};
    for (Index i = 0; i < all_.n_; ++i) {
      total[0] += w(t, i) * at(t)[i][0];
      total[1] += w(t, i) * at(t)[i][1];
    }
    for (Index p = parameters_.begin; p < parameters_.end; ++p) {
      out(t, p) = entry(total, p - parameters_.begin);
    }
  }
}

void LinkedTangents::Batch::add_quadratic_form(const Matrix& diagonal, const Matrix& scale,
                                               const Matrix& coupling, Matrix& out) {
  const Index n = all_.n_, coupled = coupling.rows();
  const auto& [ends, offsets, values] = all_.backward_;
  std::vector<Wide> scaled(coupled), mixed(coupled + 3);
  for (Index t = all_.dates_ - 1; t >= 0; --t) {
    Wide* now = at(t);
    for (Index i = 0; i < coupled; ++i)
      scaled[i] = {scale(t, i) * now[i][0], scale(t, i) * now[i][1]};
    for (Index i = 0; i < coupled; i += 4) {
      const double* rows[4];
      for (Index r = 0; r < 4; ++r) rows[r] = coupling[std::min(i + r, n - 1)];
      Pack totals[4][2]{};
      for (Index j = 0; j < n; ++j) {
        unrolled<4>([&](auto r) {
          totals[r][0] += rows[r][j] * scaled[j][0];
          totals[r][1] += rows[r][j] * scaled[j][1];
        });
      }
      unrolled<4>([&](auto r) { mixed[i + r] = {totals[r][0], totals[r][1]}; });
    }
    const double* weights = diagonal[t];
    for (Index i = 0, e = 0; i < n; ++i) {
      Wide total{weights[i] * now[i][0], weights[i] * now[i][1]};
      if (coupled) {
        total[0] += scale(t, i) * mixed[i][0];
        total[1] += scale(t, i) * mixed[i][1];
      }
      add_row(values.data(), offsets.data(), e, ends[i], now, total);
      now[i] = total;
    }
  }
  add_moments(all_.own_regressors_, parameters_.end, nullptr, out[0], out.columns());
}

}  // namespace ccgarch
