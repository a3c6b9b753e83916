#include "comovement/grid.hpp"

#include <algorithm>

#include "simd/elementary.hpp"

namespace ccgarch {
namespace {

// No density survives this precision, and its square is still finite.
constexpr double largest_log_precision = 300;

}  // namespace

Grid::Grid(double rho, double sigma, double step, Index reach, double longest_move)
    : nodes_(2 * reach + 1) {
  const Index count = (nodes_ + lanes - 1) / lanes;
  const auto node = [&](Index k) { return k < nodes_ ? static_cast<double>(k - reach) * step : 0; };
  const auto weight = [&](Pack z, double deviation) {
    return step / (deviation * std::sqrt(2 * std::numbers::pi)) * exponential(-0.5 * z * z);
  };
  const double spread = sigma / std::sqrt(1 - rho * rho);
  for (Index c = 0; c < count; ++c) {
    Pack nodes{}, inverse{}, real{};
    for (Index l = 0; l < lanes; ++l) {
      set_lane(nodes, l, node(c * lanes + l));
      set_lane(inverse, l, std::exp(std::min(-lane(nodes, l), largest_log_precision)));
      set_lane(real, l, c * lanes + l < nodes_);
    }
    h.push_back(nodes);
    precision.push_back(inverse);
    stationary.push_back(real * weight(nodes / spread, spread));

    const double lowest = node(c * lanes) - longest_move * sigma;
    const double highest = node(std::min((c + 1) * lanes, nodes_) - 1) + longest_move * sigma;
    Index first = count, last = 0;
    for (Index i = 0; i < nodes_; ++i) {
      if (rho * node(i) < lowest || rho * node(i) > highest) continue;
      first = std::min(first, i / lanes);
      last = i / lanes + 1;
    }
    bands_.emplace_back(first, last);
    for (Index i = first * lanes; i < last * lanes; ++i) {
      const Pack z = (nodes - rho * node(i)) / sigma;
      moves_.push_back(where(longest_move * longest_move - z * z, real * weight(z, sigma), 0));
    }
  }
}

}  // namespace ccgarch
