#pragma once

#include <limits>
#include <numbers>

#include "simd/pack.hpp"

namespace ccgarch {

// Σ ln x as the logarithm of a running product. The product's exponent is moved to an integer
// at each step, so it cannot overflow.
class LogSum {
 public:
  void add(Pack x) {
    const auto bits = std::bit_cast<Bits>(mantissa_ * x);
    exponents_ += bits >> 52;
    mantissa_ = std::bit_cast<Pack>((bits & fraction_bits) | bits_of_one);
    // Adding or taking 1 in the exponent reaches the sign bit unless x is normal and positive.
    faults_ |= (bits + exponent_unit) | (bits - exponent_unit);
    ++count_;
  }

  // NaN if any term was zero, negative or not finite.
  double total() const {
    std::uint64_t exponents[lanes], faults[lanes];
    std::memcpy(exponents, &exponents_, sizeof exponents);
    std::memcpy(faults, &faults_, sizeof faults);
    double result = 0;
    for (Index l = 0; l < lanes; ++l) {
      if (faults[l] >> 63) return std::numeric_limits<double>::quiet_NaN();
      const auto exponent = static_cast<std::int64_t>(exponents[l]) - 1023 * count_;
      result += std::log(lane(mantissa_, l)) + std::numbers::ln2 * static_cast<double>(exponent);
    }
    return result;
  }

 private:
  static constexpr std::uint64_t exponent_unit = std::uint64_t{1} << 52;
  static constexpr std::uint64_t fraction_bits = exponent_unit - 1;
  static constexpr std::uint64_t bits_of_one = 1023 * exponent_unit;

  Pack mantissa_ = broadcast(1);
  Bits exponents_{}, faults_{};
  std::int64_t count_ = 0;
};

}  // namespace ccgarch
