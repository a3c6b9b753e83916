#include "correlations/sample.hpp"

#include <algorithm>

namespace ccgarch {
namespace {

// The sandwich keeps a matrix for each block and one for each step of a block, which balance at
// the square root. Small groups take longer blocks, to spread the cost of starting one.
Index block_count(Index dates, Index group_size) {
  const double steps = std::ceil(static_cast<double>(dates) / lanes);
  const double length = std::max(std::sqrt(steps), 512 / static_cast<double>(group_size));
  return static_cast<Index>(std::ceil(steps / length));
}

double group_operations(Index dates, Index size) {
  return static_cast<double>(dates) * std::pow(static_cast<double>(size + 2), 3);
}

}  // namespace

Sample::Sample(const Innovations& data)
    : data(data),
      date_layout(data.z.rows(),
                  block_count(data.z.rows(), data.pairs.empty() ? data.z.columns() : 2)),
      z(date_layout.pack(data.z)),
      lagged(z.columns(), date_layout.steps(), Unset{}) {
  for (Index i = 0; i < z.columns(); ++i) date_layout.lag(z[i], data.presample[i], lagged[i]);
  if (data.model.motion() != Motion::asymmetric) return;
  falls = lagged;
  for (Index i = 0; i < z.columns(); ++i) {
    for (Index s = 0; s < z.steps(); ++s) falls[i][s] = where(-lagged[i][s], lagged[i][s], 0);
  }
}

double Sample::operations() const {
  return static_cast<double>(groups()) * group_operations(date_layout.dates(), group_size());
}

Group::Group(const Sample& sample, Index number)
    : date_layout(sample.date_layout), model(sample.data.model) {
  const Pairs& pairs = sample.data.pairs;
  series = pairs.empty() ? all_indices(sample.z.columns())
                         : Indices{pairs[number].first, pairs[number].second};
  for (Index i = 0; i < size(); ++i) {
    z.push_back(sample.z[series[i]]);
    lagged.push_back(sample.lagged[series[i]]);
    for (Index j = 0; j <= i; ++j) target.push_back(sample.data.target(series[i], series[j]));
    if (model.motion() != Motion::asymmetric) continue;
    falls.push_back(sample.falls[series[i]]);
    for (Index j = 0; j <= i; ++j) fall_target.push_back(model.fall_target(series[i], series[j]));
  }
}

double Group::operations() const { return group_operations(date_layout.dates(), size()); }

}  // namespace ccgarch
