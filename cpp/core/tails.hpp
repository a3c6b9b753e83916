// A model with Student t innovations has η = 1/ν as its last parameter.
#pragma once

namespace ccgarch {

// Searches keep ν between these. At the upper one the law is as good as normal.
inline constexpr double least_df = 2.05, most_df = 500;

}  // namespace ccgarch
