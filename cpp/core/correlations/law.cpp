#include "correlations/law.hpp"

namespace ccgarch {
namespace {

// ψ(x) and ψ'(x), by their recurrences up to where the asymptotic series are exact to rounding.
std::pair<double, double> polygamma(double x) {
  double psi = 0, slope = 0;
  for (; x < 20; ++x) {
    psi -= 1 / x;
    slope += 1 / (x * x);
  }
  psi += std::log(x) - 0.5 / x;
  slope += (1 + 0.5 / x) / x;
  double power = 1, order = 0;
  for (double bernoulli : {1.0 / 6, -1.0 / 30, 1.0 / 42, -1.0 / 30, 5.0 / 66}) {
    power /= x * x;
    order += 2;
    psi -= bernoulli * power / order;
    slope += bernoulli * power / x;
  }
  return {psi, slope};
}

}  // namespace

Law::Law(Index series, double eta) : n_(static_cast<double>(series)) {
  if (eta == 0) return;
  const double n = n_, nu = nu_ = eta > 0 && eta < 0.5 ? 1 / eta : NAN;
  const auto [psi_nu, slope_nu] = polygamma(nu / 2);
  const auto [psi_sum, slope_sum] = polygamma((nu + n) / 2);
  constant_ = std::lgamma((nu + n) / 2) - std::lgamma(nu / 2) - n / 2 * std::log((nu - 2) / 2);
  slope_ = (psi_sum - psi_nu - n / (nu - 2)) / 2;

  // First for the t with a fixed scale matrix, which unit variances then move by g·dν.
  share = (nu + n) / (nu + n + 2);
  volume = 0.5 / (nu + n + 2);
  const double cross = -2 * volume / (nu + n), g = 2 / (nu * (nu - 2));
  const double own = (slope_nu - slope_sum) / 4 + cross * n * (nu + n + 4) / (2 * nu);
  const double scaling = share / 2 - volume * n;
  with_tail = -nu * nu * (cross + g * scaling);
  tail = std::pow(nu, 4) * (own + g * n * (2 * cross + g * scaling));
}

}  // namespace ccgarch
