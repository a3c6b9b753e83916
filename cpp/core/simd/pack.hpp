// The SIMD vector that the kernels compute in. The core is compiled once for each instruction
// set, and this is the only file that knows which.
#pragma once

#include <bit>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <vector>

#include "numeric/matrix.hpp"

#ifndef CCGARCH_LANES
#if !defined(__GNUC__)
#define CCGARCH_LANES 1
#elif defined(__AVX512F__)
#define CCGARCH_LANES 8
#elif defined(__AVX2__)
#define CCGARCH_LANES 4
#else
#define CCGARCH_LANES 2
#endif
#endif

#ifdef __SSE2__
#include <immintrin.h>
#endif

namespace ccgarch {

inline constexpr Index lanes = CCGARCH_LANES;

#if CCGARCH_LANES > 1
using Pack = double __attribute__((vector_size(8 * CCGARCH_LANES)));
using Bits = std::uint64_t __attribute__((vector_size(8 * CCGARCH_LANES)));
inline double lane(const Pack& x, Index l) { return x[l]; }
inline void set_lane(Pack& x, Index l, double value) { x[l] = value; }
#else
using Pack = double;
using Bits = std::uint64_t;
inline double lane(const Pack& x, Index) { return x; }
inline void set_lane(Pack& x, Index, double value) { x = value; }
#endif

using Packs = Storage<Pack>;

inline Pack broadcast(double value) { return value - Pack{}; }

inline Pack load(const double* values) {
  Pack x;
  std::memcpy(&x, values, sizeof x);
  return x;
}

inline double sum(Pack x) {
  double even = lane(x, 0), odd = 0;
  if constexpr (lanes > 1) odd = lane(x, 1);
  for (Index l = 2; l < lanes; l += 2) {
    even += lane(x, l);
    odd += lane(x, l + 1);
  }
  return even + odd;
}

// 1/√x, and not finite unless x is positive.
inline Pack inverse_root(Pack x) {
#if CCGARCH_LANES == 8 && defined(__AVX512F__)
  // Two Newton steps take the 14-bit estimate to full precision in a sixth of the divider's time.
  Pack r = _mm512_maskz_rsqrt14_pd(0xff, x);
  for (int step = 0; step < 2; ++step) r += r * (0.5 - (x * r) * (0.5 * r));
  return r;
#elif CCGARCH_LANES == 4 && defined(__AVX__)
  return 1 / Pack(_mm256_sqrt_pd(x));
#elif CCGARCH_LANES == 2 && defined(__SSE2__)
  return 1 / Pack(_mm_sqrt_pd(x));
#else
  for (Index l = 0; l < lanes; ++l) set_lane(x, l, 1 / std::sqrt(lane(x, l)));
  return x;
#endif
}

// While one lives, results below 1e-308 are zero on x86, which is very slow at any other.
class FlushToZero {
#ifdef __SSE2__
 public:
  FlushToZero() { _MM_SET_FLUSH_ZERO_MODE(_MM_FLUSH_ZERO_ON); }
  ~FlushToZero() { _MM_SET_FLUSH_ZERO_MODE(previous_); }

 private:
  unsigned previous_ = _MM_GET_FLUSH_ZERO_MODE();
#endif
};

// x in the lanes where mask is positive, and the fallback in the others.
inline Pack where(Pack mask, Pack x, double fallback) {
  return mask > Pack{} ? x : broadcast(fallback);
}

}  // namespace ccgarch
