// The auxiliary regressions of the NT test for one series: Nakatani (2010), 3.3.
#pragma once

#include <tuple>

#include "numeric/matrix.hpp"

namespace ccgarch {

// The plain and the robust statistic for spillovers into a series whose GARCH(1,1) has the given
// coefficient of h, and if asked the robust one's T×2(N-1) products. `eps` and `h` are T×N.
std::tuple<double, double, Matrix> nt_regressions(const Matrix& eps, const Matrix& h, Index series,
                                                  double feedback, bool with_products);

}  // namespace ccgarch
