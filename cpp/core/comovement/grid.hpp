// The values that the log-variance may take in the filter, and the moves between them.
#pragma once

#include "simd/size.hpp"

namespace ccgarch {

// Lanes follow nodes. Those that only fill the last pack never get any mass.
class Grid {
 public:
  // With nodes at -reach·step, ..., reach·step, and moves of up to `longest_move` times σ.
  Grid(double rho, double sigma, double step, Index reach, double longest_move);

  Index nodes() const { return nodes_; }
  Index packs() const { return std::ssize(h); }

  // to_r = P'·from_r, for `rows` functions on the grid, stored pack by pack.
  template <Index rows>
  void predict(const std::array<Pack, rows>* from, std::array<Pack, rows>* to) const {
    const Pack* move = moves_.data();
    for (Index c = 0; c < packs(); ++c) {
      std::array<Pack, rows> sums{};
      for (Index source = bands_[c].first; source < bands_[c].second; ++source) {
        for (Index l = 0; l < lanes; ++l, ++move) {
          unrolled<rows>([&](auto r) { sums[r] += lane(from[source][r], l) * *move; });
        }
      }
      to[c] = sums;
    }
  }

  Packs h, precision, stationary;  // the nodes, e^-h, and the first date's weights

 private:
  Index nodes_;
  Pairs bands_;  // for each pack, the range of packs that can move to it
  Packs moves_;  // P's entries, in the order of predict
};

}  // namespace ccgarch
