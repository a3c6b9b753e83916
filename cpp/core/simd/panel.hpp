// Time series laid out for SIMD.
//
// The sample is cut into stretches of equal length and each lane follows one stretch, so a kernel
// written for one date runs for `lanes` dates with no shuffles, whatever the number of series.
// Every recursion in the core is linear in its state, so a stretch's first state follows exactly
// from a cheap pass over the stretch before it.
#pragma once

#include <array>

#include "numeric/matrix.hpp"
#include "simd/pack.hpp"

namespace ccgarch {

// Columns of packs: panel[column][step].
class Panel {
 public:
  Panel() = default;
  // An odd stride keeps the columns from competing for the same cache sets.
  Panel(Index columns, Index steps, Unset)
      : columns_(columns), steps_(steps), stride_(steps | 1), packs_(columns * stride_) {}
  Panel(Index columns, Index steps) : Panel(columns, steps, Unset{}) {
    std::fill(packs_.begin(), packs_.end(), Pack{});
  }

  Index columns() const { return columns_; }
  Index steps() const { return steps_; }
  Pack* operator[](Index column) { return packs_.data() + column * stride_; }
  const Pack* operator[](Index column) const { return packs_.data() + column * stride_; }

  // The column-to-pointer function that the dot kernels take.
  auto from(Index step) const {
    return [first = packs_.data() + step, stride = stride_](Index c) { return first + c * stride; };
  }

 private:
  Index columns_ = 0, steps_ = 0, stride_ = 0;
  UnsetStorage<Pack> packs_;
};

enum class Time { forwards, backwards };

// Where each date stands in a panel. A block is `lanes` consecutive stretches, side by side.
class DateLayout {
 public:
  explicit DateLayout(Index dates, Index blocks = 1);

  Index dates() const { return dates_; }
  Index blocks() const { return blocks_; }
  Index length() const { return length_; }
  Index steps() const { return blocks_ * length_; }
  // 1 for a date of the sample and 0 for the padding after it.
  const Pack* mask() const { return mask_.data(); }

  // Writes the dates of one step to a column of a T-row matrix.
  void scatter(Pack values, Index step, Matrix& rows, Index column) const {
    Index date = step / length_ * lanes * length_ + step % length_;
    for (Index l = 0; l < lanes && date < dates_; ++l, date += length_) {
      rows(date, column) = lane(values, l);
    }
  }

  Panel pack(const Matrix& rows) const;
  Matrix unpack(const Panel& panel) const;
  // `out` gets the series one date earlier, or one date later.
  void lag(const Pack* series, double before_first, Pack* out) const;
  void lead(const Pack* series, Pack* out) const;
  double total(const Pack* series) const;
  // In place, x_t += factor_t·(x at the date before or after), where x is `start` beyond the end.
  template <Time time>
  void recur(const Pack* factor, double start, Pack* x) const;

 private:
  using Dates = std::array<Index, lanes>;

  template <class Visit>
  void each_step(Index columns, Visit visit) const;

  Index dates_, blocks_, length_;
  Packs mask_;
};

// Σ_t x_t·x_t' over the columns of a panel whose padding is zero.
Matrix gram(const Panel& panel);

}  // namespace ccgarch
