#include "correlations/dynamics.hpp"

#include "simd/dots.hpp"

namespace ccgarch {

// ∂z_i/∂ln h_i = -z_i/2, and z_i enters its own square twice.
void Dynamics::add_square_response(const Pack* const* news, Index step, const Pack* weights,
                                   double scale, Panel& out) const {
  const double factor = -scale / 2;
  with_size(group().size(), [&](auto n) {
    auto z = scratch(n), product = scratch(n);
    for (Index i = 0; i < n; ++i) {
      z[i] = news[i][step];
      const Pack* row = weights + triangle(i);
      for (Index j = 0; j < i; ++j) product[j] += row[j] * z[i];
      product[i] = dot(row, z.data(), i) + 2 * row[i] * z[i];
    }
    for (Index i = 0; i < n; ++i) out[i][step] += factor * z[i] * product[i];
  });
}

}  // namespace ccgarch
