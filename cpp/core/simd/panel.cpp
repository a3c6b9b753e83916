#include "simd/panel.hpp"

#include "numeric/interrupt.hpp"
#include "numeric/parallel.hpp"
#include "simd/dots.hpp"

namespace ccgarch {

DateLayout::DateLayout(Index dates, Index blocks)
    : dates_(dates),
      blocks_(blocks),
      length_((dates + blocks * lanes - 1) / (blocks * lanes)),
      mask_(steps()) {
  each_step(1, [&](Index step, const Dates& dates, Index, Index) {
    Pack present{};
    unrolled<lanes>([&](auto l) { set_lane(present, l, dates[l] < dates_); });
    mask_[step] = present;
  });
}

// Calls visit(step, its dates, first column, end), in an order that keeps both layouts in cache.
template <class Visit>
void DateLayout::each_step(Index columns, Visit visit) const {
  constexpr Index band = 8;
  parallel_for((columns + band - 1) / band, 8.0 * dates_ * columns, [&](Index item) {
    const Index first = item * band, last = std::min(first + band, columns);
    for (Index block = 0, step = 0; block < blocks_; ++block) {
      Dates dates;
      unrolled<lanes>([&](auto l) { dates[l] = (block * lanes + l) * length_; });
      for (Index s = 0; s < length_; ++s, ++step) {
        visit(step, dates, first, last);
        unrolled<lanes>([&](auto l) { ++dates[l]; });
      }
    }
  });
}

Panel DateLayout::pack(const Matrix& rows) const {
  Panel panel(rows.columns(), steps(), Unset{});
  const Vector padding(rows.columns());
  each_step(rows.columns(), [&](Index step, const Dates& dates, Index first, Index last) {
    const double* from[lanes];
    unrolled<lanes>([&](auto l) { from[l] = dates[l] < dates_ ? rows[dates[l]] : padding.data(); });
    for (Index c = first; c < last; ++c) {
      Pack values{};
      unrolled<lanes>([&](auto l) { set_lane(values, l, from[l][c]); });
      panel[c][step] = values;
    }
  });
  return panel;
}

Matrix DateLayout::unpack(const Panel& panel) const {
  Matrix rows(dates_, panel.columns(), Unset{});
  Vector padding(rows.columns());
  each_step(rows.columns(), [&](Index step, const Dates& dates, Index first, Index last) {
    double* into[lanes];
    unrolled<lanes>([&](auto l) { into[l] = dates[l] < dates_ ? rows[dates[l]] : padding.data(); });
    for (Index c = first; c < last; ++c) {
      const Pack values = panel[c][step];
      unrolled<lanes>([&](auto l) { into[l][c] = lane(values, l); });
    }
  });
  return rows;
}

void DateLayout::lag(const Pack* series, double before_first, Pack* out) const {
  std::copy_n(series, steps() - 1, out + 1);
  double previous = before_first;
  for (Index first = 0; first < steps(); first += length_) {
    for (Index l = 0; l < lanes; ++l) {
      set_lane(out[first], l, previous);
      previous = lane(series[first + length_ - 1], l);
    }
  }
}

void DateLayout::lead(const Pack* series, Pack* out) const {
  std::copy_n(series + 1, steps() - 1, out);
  double next = 0;
  for (Index last = steps() - 1; last >= 0; last -= length_) {
    for (Index l = lanes - 1; l >= 0; --l) {
      set_lane(out[last], l, next);
      next = lane(series[last - length_ + 1], l);
    }
  }
}

double DateLayout::total(const Pack* series) const { return sum(dot(series, mask(), steps())); }

template <Time time>
void DateLayout::recur(const Pack* factor, double start, Pack* x) const {
  [[maybe_unused]] const FlushToZero flush;
  const auto in_order = [](Index k, Index count) {
    return time == Time::forwards ? k : count - 1 - k;
  };
  for (Index b = 0; b < blocks_; ++b) {
    const Index first = in_order(b, blocks_) * length_;
    Pack added{}, kept = broadcast(1), state{};
    for (Index k = 0; k < length_; ++k) {
      const Index s = first + in_order(k, length_);
      added = x[s] + factor[s] * added;
      kept *= factor[s];
    }
    for (Index k = 0; k < lanes; ++k) {
      const Index l = in_order(k, lanes);
      set_lane(state, l, start);
      start = lane(added, l) + lane(kept, l) * start;
    }
    for (Index k = 0; k < length_; ++k) {
      const Index s = first + in_order(k, length_);
      x[s] = state = x[s] + factor[s] * state;
    }
  }
}

template void DateLayout::recur<Time::forwards>(const Pack*, double, Pack*) const;
template void DateLayout::recur<Time::backwards>(const Pack*, double, Pack*) const;

Matrix gram(const Panel& panel) {
  constexpr Index chunk = 96, band = 32;  // the steps and columns that stay in cache
  const Index k = panel.columns();
  Matrix result(k, k);
  const auto operations = static_cast<double>(k * k * panel.steps() * lanes);
  parallel_for((k + band - 1) / band, operations, [&](Index item) {
    const Index corner = item * band;
    for (Index first = 0; first < panel.steps(); first += chunk) {
      poll_interrupt();
      const auto column = [&](Index c) { return panel[corner + c] + first; };
      all_dots<Part::lower>(
          k - corner, std::min(band, k - corner), std::min(chunk, panel.steps() - first), column,
          column, [&](Index p, Index q, Pack x) { result(corner + p, corner + q) += sum(x); });
    }
  });
  result.mirror_lower();
  return result;
}

}  // namespace ccgarch
