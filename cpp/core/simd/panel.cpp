#include "simd/panel.hpp"

#include "numeric/interrupt.hpp"
#include "numeric/parallel.hpp"
#include "simd/dots.hpp"

namespace ccgarch {

Fold::Fold(Index dates, Index blocks)
    : dates_(dates),
      blocks_(blocks),
      length_((dates + blocks * lanes - 1) / (blocks * lanes)),
      mask_(steps(), broadcast(1)) {
  for (Index date = dates; date < steps() * lanes; ++date) {
    const Index stretch = date / length_;
    set_lane(mask_[stretch / lanes * length_ + date % length_], stretch % lanes, 0);
  }
}

// Calls visit(date, column, step, lane), in an order that keeps both layouts in cache.
template <class Visit>
void Fold::each_cell(Index columns, Visit visit) const {
  constexpr Index band = 8, run = 32;  // columns and steps
  parallel_for((columns + band - 1) / band, 8.0 * dates_ * columns, [&](Index item) {
    const Index first = item * band, last = std::min(first + band, columns);
    for (Index block = 0; block < blocks_; ++block) {
      for (Index begin = 0; begin < length_; begin += run) {
        for (Index l = 0; l < lanes; ++l) {
          const Index date = (block * lanes + l) * length_ + begin, step = block * length_ + begin;
          const Index count = std::min({run, length_ - begin, dates_ - date});
          for (Index c = first; c < last; ++c) {
            for (Index s = 0; s < count; ++s) visit(date + s, c, step + s, l);
          }
        }
      }
    }
  });
}

Panel Fold::pack(const Matrix& rows) const {
  Panel panel(rows.columns(), steps());
  each_cell(rows.columns(), [&](Index date, Index c, Index step, Index l) {
    set_lane(panel[c][step], l, rows(date, c));
  });
  return panel;
}

Matrix Fold::unpack(const Panel& panel) const {
  Matrix rows(dates_, panel.columns());
  each_cell(rows.columns(), [&](Index date, Index c, Index step, Index l) {
    rows(date, c) = lane(panel[c][step], l);
  });
  return rows;
}

void Fold::lag(const Pack* series, double before_first, Pack* out) const {
  std::copy_n(series, steps() - 1, out + 1);
  double previous = before_first;
  for (Index first = 0; first < steps(); first += length_) {
    for (Index l = 0; l < lanes; ++l) {
      set_lane(out[first], l, previous);
      previous = lane(series[first + length_ - 1], l);
    }
  }
}

void Fold::lead(const Pack* series, Pack* out) const {
  std::copy_n(series + 1, steps() - 1, out);
  double next = 0;
  for (Index last = steps() - 1; last >= 0; last -= length_) {
    for (Index l = lanes - 1; l >= 0; --l) {
      set_lane(out[last], l, next);
      next = lane(series[last - length_ + 1], l);
    }
  }
}

double Fold::total(const Pack* series) const { return sum(dot(series, mask(), steps())); }

template <Time time>
void Fold::recur(const Pack* factor, double start, Pack* x) const {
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

template void Fold::recur<Time::forwards>(const Pack*, double, Pack*) const;
template void Fold::recur<Time::backwards>(const Pack*, double, Pack*) const;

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
