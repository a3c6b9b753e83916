#include "univariate/innovations.hpp"

namespace ccgarch {
namespace {

// Gauss and Legendre's eight nodes on (-1, 1), each with its mirror image, and their weights.
constexpr std::pair<double, double> legendre[] = {{0.1834346424956498, 0.3626837833783620},
                                                  {0.5255324099163290, 0.3137066458778873},
                                                  {0.7966664774136267, 0.2223810344533745},
                                                  {0.9602898564975363, 0.1012285362903763}};

double density(const Student& law, double z) {
  return std::exp(lane(law.at(broadcast(z)).value, 0));
}

}  // namespace

double Student::mean_size() const { return 2 * (nu_ - 2) / (nu_ - 1) * density(*this, 0); }

double Student::mean_size_slope() const {
  return mean_size() * (lane(at(Pack{}).in_shape[0], 0) - nu_ * nu_ / ((nu_ - 1) * (nu_ - 2)));
}

SkewedStudent::SkewedStudent(double eta, double xi) : symmetric_(eta), xi_(xi) {
  const double m = symmetric_.mean_size(), dm = symmetric_.mean_size_slope();
  const double gap = xi - 1 / xi, gap_slope = 1 + 1 / (xi * xi);
  center_ = m * gap;
  center_slopes_ = {dm * gap, m * gap_slope};
  spread_ = std::sqrt(1 + (1 - m * m) * gap * gap);
  spread_slopes_ = {-m * dm * gap * gap / spread_, (1 - m * m) * gap * gap_slope / spread_};
  constant_ = std::log(2 * spread_ / (xi + 1 / xi));
  constant_slopes_ = {spread_slopes_[0] / spread_,
                      spread_slopes_[1] / spread_ - gap / (xi * xi + 1)};
}

// E|z| is twice the mean excess over the mean, which lies in the half that is stretched. There the
// t's excess over c is E|t|/2 - c/2 + ∫(c - x)·f(x) from 0 to c.
double SkewedStudent::mean_size() const {
  const double stretch = std::max(xi_, 1 / xi_), c = std::abs(center_) / stretch;
  double excess = (symmetric_.mean_size() - c) / 2;
  for (const auto& [node, weight] : legendre) {
    for (double x : {c * (1 - node) / 2, c * (1 + node) / 2}) {
      excess += weight * c / 2 * (c - x) * density(symmetric_, x);
    }
  }
  return 4 * stretch * stretch / (xi_ + 1 / xi_) * excess / spread_;
}

InnovationLaw make_law(InnovationKind kind, const double* shape) {
  if (kind == InnovationKind::normal) return Normal{};
  if (kind == InnovationKind::student) return Student(shape[0]);
  return SkewedStudent(shape[0], shape[1]);
}

double mean_size(InnovationKind kind, const double* shape) {
  return std::visit([](const auto& law) { return law.mean_size(); }, make_law(kind, shape));
}

}  // namespace ccgarch
