#include "correlation/dynamics.hpp"

#include <algorithm>

namespace ccgarch {
namespace {

// The sandwich keeps a matrix for each block and one for each step of a block, which balance at
// the square root. Small systems take longer blocks, to spread the cost of starting one.
Index block_count(Index dates, Index series) {
  const double steps = std::ceil(static_cast<double>(dates) / lanes);
  const double length = std::max(std::sqrt(steps), 512 / static_cast<double>(series));
  return static_cast<Index>(std::ceil(steps / length));
}

}  // namespace

Sample::Sample(const Innovations& data)
    : fold(data.z.rows(), block_count(data.z.rows(), data.z.columns())),
      z(fold.pack(data.z)),
      lagged(series(), fold.steps()) {
  for (Index i = 0; i < series(); ++i) {
    fold.lag(z[i], data.presample[i], lagged[i]);
    target.insert(target.end(), data.target[i], data.target[i] + i + 1);
  }
}

}  // namespace ccgarch
