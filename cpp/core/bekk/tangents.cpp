#include "bekk/tangents.hpp"

#include "bekk/congruence.hpp"

namespace ccgarch::bekk {

TangentSums tangents(const Filter& filter) {
  [[maybe_unused]] const FlushToZero flush;
  return filter.diagonal ? diagonal_tangents(filter) : full_tangents(filter);
}

void write_pushes(const Filter& filter, Index step, Pack* out) {
  const Index n = filter.n;
  const Pack *eps = filter.eps[step], *H = filter.H[step];
  for (Index matrix = 0; matrix < std::ssize(filter.at.matrices); ++matrix, out += n * n) {
    const Matrix& M = filter.at.matrices[matrix];
    const auto shock = [&](Index i) { return matrix == arch ? eps[i] : where(-eps[i], eps[i], 0); };
    for (Index r = 0; r < n; ++r) {
      const auto row_times = [&](auto vector) {
        if (filter.diagonal) return M(r, r) * vector(r);
        Pack total{};
        for (Index c = 0; c < n; ++c) total += M(r, c) * vector(c);
        return total;
      };
      if (matrix == memory) {
        for (Index j = 0; j < n; ++j) {
          out[j * n + r] = row_times([&](Index c) { return H[place(c, j)]; });
        }
      } else {
        const Pack moved = row_times(shock);
        for (Index j = 0; j < n; ++j) out[j * n + r] = moved * shock(j);
      }
    }
  }
}

void write_precision(const Filter& filter, Index step, Pack* out) {
  const Index n = filter.n;
  const Pack *slope = filter.slope[step], *v = filter.v[step];
  each_lower(n, [&](Index i, Index j, Index e) {
    out[i * n + j] = out[j * n + i] = 2 * slope[e] + filter.weight[step] * v[i] * v[j];
  });
}

}  // namespace ccgarch::bekk
