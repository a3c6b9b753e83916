// Who moves whom: what the core offers of it.
#pragma once

#include <tuple>

#include "numeric/matrix.hpp"

namespace ccgarch {

// The NT test of Nakatani (2010), 3.3, for one series: the plain and the robust statistic for
// spillovers into a series whose GARCH(1,1) has the given coefficient of h, and if asked the robust
// one's T×2(N-1) products. `eps` and `h` are T×N.
std::tuple<double, double, Matrix> nt_regressions(const Matrix& eps, const Matrix& h, Index series,
                                                  double feedback, bool with_products);

// A GARCH(1,1) for each series, which other series' lagged ε² may enter.
struct LinkModel {
  Matrix eps;  // T×N, of unit mean square
  bool leverage;
  Matrix common;  // regressors that every equation has
};

// Entry (i, j) tests the link from j to i given i's other sources, which are the series whose
// statistics pass the threshold. It is standard normal without a link. A failed series' row is NaN.
Matrix network_statistics(const LinkModel& model, double threshold);

// [A β] for the equations with these (to, from) links, without the diagonal of A.
Matrix link_sizes(const LinkModel& model, const Pairs& links);

}  // namespace ccgarch
