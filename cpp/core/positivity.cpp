#include "positivity.hpp"

#include <algorithm>
#include <bit>

#include "simd/size.hpp"

namespace ccgarch {
namespace {

constexpr Index doublings = 14;

// A square matrix with its derivatives, which multiplies columns by the product rule.
class Multiplier {
 public:
  Multiplier(Matrix entries, Index size) : entries_(std::move(entries)), size_(size) {}

  void apply(const double* column, double* out) const {
    const Index length = entries_.columns();
    for (Index i = 0; i < size_; ++i, out += length) {
      double value = 0;
      for (Index b = 0; b < size_; ++b) value += entries_(b * size_ + i, 0) * column[b * length];
      out[0] = value;
      Index d = 1;
      for (; d + 6 * lanes <= length; d += 6 * lanes) slopes<Pack, 6>(i, d, column, out);
      for (; d + lanes <= length; d += lanes) slopes<Pack, 1>(i, d, column, out);
      for (; d < length; ++d) slopes<double, 1>(i, d, column, out);
    }
  }

  void divide(double divisor) {
    for (Index p = 0; p < entries_.rows() * entries_.columns(); ++p) entries_[0][p] /= divisor;
  }

  void square() {
    Matrix product(entries_.rows(), entries_.columns());
    for (Index j = 0; j < size_; ++j) apply(entries_[j * size_], product[j * size_]);
    entries_ = std::move(product);
  }

 private:
  template <class Number, Index count>
  void slopes(Index i, Index first, const double* column, double* out) const {
    constexpr Index step = sizeof(Number) / sizeof(double);
    Number sums[count]{};
    for (Index b = 0; b < size_; ++b) {
      const double *x = entries_[b * size_ + i], *y = column + b * entries_.columns();
      unrolled<count>([&](auto s) {
        Number dx, dy;
        std::memcpy(&dx, x + first + s * step, sizeof dx);
        std::memcpy(&dy, y + first + s * step, sizeof dy);
        sums[s] += x[0] * dy + y[0] * dx;
      });
    }
    std::memcpy(out + first, sums, sizeof sums);
  }

  Matrix entries_;
  Index size_;
};

// For each doubling, the lags that its power carries on, counted from the first after A's last.
// They are evenly spaced, and the power spans them all.
std::vector<Indices> sources_by_doubling(Index each_octave) {
  std::vector<Indices> sources;
  Indices known{0};
  for (Index next = 1; std::ssize(sources) < doublings;) {
    sources.push_back(known);
    for (Index more = std::ssize(known); more > 0; --more) known.push_back(next++);
    if (std::ssize(known) > each_octave) {
      for (Index k = 0; k < each_octave; ++k) known[k] = known[2 * k + 1];
      known.resize(each_octave);
    }
  }
  return sources;
}

}  // namespace

Matrix weight_states(const Matrix& news, Index series, Index width, const Matrix& transition,
                     Index size, double radius, Index each_octave, const Indices& extra_steps) {
  const std::vector<Indices> sources = sources_by_doubling(each_octave);
  const Index q = news.rows() / (series * width), length = news.columns();
  Index regular = q, levels = doublings;
  for (const Indices& each : sources) regular += std::ssize(each);
  for (const std::size_t steps : extra_steps) {
    levels = std::max(levels, static_cast<Index>(std::bit_width(steps)));
  }
  const Index lags = regular + std::ssize(extra_steps);

  const Multiplier unscaled(transition, size);
  std::vector<Multiplier> powers(1, unscaled);
  if (radius > 0) powers[0].divide(radius);
  while (std::ssize(powers) < levels) powers.emplace_back(Multiplier(powers.back())).square();

  Matrix states(width * lags * size, length);
  for (Index j = 0; j < width; ++j) {
    const auto at = [&](Index lag) { return states[(j * lags + lag) * size]; };
    Vector last(size * length), spare = last;
    for (Index lag = 0; lag < q; ++lag) {
      unscaled.apply(last.data(), spare.data());
      const double* arch = news[(lag * width + j) * series];
      for (Index p = 0; p < series * length; ++p) spare[p] += arch[p];
      last.swap(spare);
      if (lag > 0) std::ranges::copy(last, at(lag - 1));
    }
    powers[0].apply(last.data(), at(q - 1));
    Index next = q;
    for (Index level = 0; level < doublings; ++level) {
      for (const Index source : sources[level]) powers[level].apply(at(q - 1 + source), at(next++));
    }
    for (const Index steps : extra_steps) {
      Vector state = last;
      for (Index level = 0; level < levels; ++level) {
        if ((steps >> level & 1) == 0) continue;
        powers[level].apply(state.data(), spare.data());
        state.swap(spare);
      }
      std::ranges::copy(state, at(next++));
    }
  }
  return states;
}

}  // namespace ccgarch
