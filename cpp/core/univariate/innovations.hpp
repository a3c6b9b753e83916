// The laws of one series' innovations, each with mean 0 and variance 1.
#pragma once

#include <array>
#include <numbers>
#include <variant>

#include "correlations/law.hpp"
#include "univariate.hpp"

namespace ccgarch {

// The log-density, and its derivatives in z and in the law's parameters.
struct LogDensity {
  Pack value, in_z;
  std::array<Pack, 2> in_shape{};
};

struct Normal {
  static constexpr double log_constant = -0.91893853320467274178;  // -½·ln 2π

  LogDensity at(Pack z) const { return {log_constant - z * z / 2, -z}; }
  double mean_size() const { return std::numbers::inv_sqrtpi * std::numbers::sqrt2; }
};

class Student {
 public:
  explicit Student(double eta) : law_(1, eta), nu_(1 / eta) {}

  LogDensity at(Pack z) const {
    const Pack square = z * z, distance = law_.distance(square), weight = law_.weight(square);
    return {Normal::log_constant + law_.constant() - distance / 2,
            -weight * z,
            {law_.score(square, distance, weight)}};
  }

  // E|z|, and its derivative in η.
  double mean_size() const;
  double mean_size_slope() const;

 private:
  Law law_;
  double nu_;
};

// Fernández and Steel's (1998): u = s·z + μ has the t's right half stretched by ξ and its left by
// 1/ξ.
class SkewedStudent {
 public:
  SkewedStudent(double eta, double xi);

  LogDensity at(Pack z) const {
    const Pack u = spread_ * z + center_;
    const Pack shrink = where(u, broadcast(1 / xi_), xi_), side = where(u, broadcast(1), -1);
    LogDensity t = symmetric_.at(u * shrink);
    const Pack in_u = t.in_z * shrink;
    const auto moved = [&](Index k) {
      return in_u * (spread_slopes_[k] * z + center_slopes_[k]) + constant_slopes_[k];
    };
    return {t.value + constant_,
            in_u * spread_,
            {t.in_shape[0] + moved(0), moved(1) - in_u * u * side * (1 / xi_)}};
  }

  double mean_size() const;

 private:
  Student symmetric_;
  double xi_, center_, spread_, constant_;
  std::array<double, 2> center_slopes_, spread_slopes_, constant_slopes_;
};

using InnovationLaw = std::variant<Normal, Student, SkewedStudent>;

InnovationLaw make_law(InnovationKind kind, const double* shape);
double mean_size(InnovationKind kind, const double* shape);

}  // namespace ccgarch
