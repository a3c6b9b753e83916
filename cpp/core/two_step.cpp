#include "two_step.hpp"

#include <algorithm>

#include "correlations/constant.hpp"
#include "numeric/sandwich.hpp"

namespace ccgarch {

Matrix two_step_covariance(const Matrix& eps, const Terms& terms, const Vector& theta,
                           const SecondStage& second) {
  VarianceEquation variance(eps, terms);
  ConstantCorrelation first(variance, false);
  first.value(theta);
  const DateLayout& date_layout = variance.date_layout();
  const Index k = variance.size(), m = second.information.rows();
  const Indices all = all_indices(k);

  Panel scores = first.scores(all, m);
  const Panel own_scores = date_layout.pack(second.scores);
  Matrix cross(m, k);
  for (Index a = 0; a < m; ++a) {
    std::copy_n(own_scores[a], date_layout.steps(), scores[k + a]);
    if (second.log_h_weights[a].rows() == 0) continue;
    Panel weights = date_layout.pack(second.log_h_weights[a]);
    std::ranges::copy(variance.response(weights), cross[a]);
  }
  const Matrix information = first.curvature(all, Curvature::information);
  return sandwich(two_step_bread(information, cross, second.information), scores);
}

Matrix two_step_sandwich(const Matrix& scores, const Matrix& first, const Matrix& cross,
                         const Matrix& second) {
  return sandwich(two_step_bread(first, cross, second), DateLayout(scores.rows()).pack(scores));
}

}  // namespace ccgarch
