// Elementary functions of packs, which no portable library offers.
#pragma once

#include <numbers>

#include "simd/pack.hpp"

namespace ccgarch {

// e^x to a few units in the last place, for x below 700. It is 0 from -708 down.
inline Pack exponential(Pack x) {
  // Adding this rounds to an integer, and leaves it in the lowest bits with the exponent's bias.
  constexpr double shifter = 0x1.8p52 + 1023;
  // ln 2 in two parts, the first so short that its multiples are exact.
  constexpr double ln2_high = 0x1.62e42feep-1, ln2_low = 0x1.a39ef35793c76p-33;
  const Pack shifted = x * std::numbers::log2e + shifter, n = shifted - shifter;
  const Pack r = (x - n * ln2_high) - n * ln2_low;
  double coefficient = 1.0 / 479001600;  // 1/12!
  Pack series = broadcast(coefficient);
#pragma GCC unroll 12
  for (int k = 12; k > 0; --k) {
    coefficient *= k;
    series = series * r + coefficient;
  }
  return where(x + 708, series * std::bit_cast<Pack>(std::bit_cast<Bits>(shifted) << 52), 0);
}

// ln x to a few units in the last place, for positive and finite x.
inline Pack logarithm(Pack x) {
  // x = 2^n·m with m between √½ and √2.
  constexpr auto root_half = std::bit_cast<std::uint64_t>(std::numbers::sqrt2 / 2);
  constexpr auto one = std::bit_cast<std::uint64_t>(1.0),
                 big = std::bit_cast<std::uint64_t>(0x1p52);
  const Bits bits = std::bit_cast<Bits>(x), exponent = (bits + (one - root_half)) >> 52;
  const Pack n = std::bit_cast<Pack>(exponent | big) - (0x1p52 + 1023);
  const Pack m = std::bit_cast<Pack>(bits - (exponent << 52) + one);
  const Pack s = (m - 1) / (m + 1), s2 = s * s;  // ln m = 2·atanh s
  Pack series{};
#pragma GCC unroll 10
  for (int k = 19; k > 0; k -= 2) series = series * s2 + 2.0 / k;
  return n * std::numbers::ln2 + s * series + (x - x);  // the last term passes on a NaN
}

}  // namespace ccgarch
