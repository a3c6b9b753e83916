// Derivatives date by date, for the callers who ask to see them. No fit comes here.
#include "correlations/dynamic.hpp"
#include "correlations/information.hpp"
#include "simd/dots.hpp"

namespace ccgarch {

DatedDerivatives dated_derivatives(const Dynamics& dynamics) {
  const DateLayout& date_layout = dynamics.group().date_layout;
  const Index dates = date_layout.dates(), n = dynamics.group().size(), m = dynamics.parameters();
  const Index entries = triangle(n);
  const Sensitivity blank{Matrix(dates, entries), Matrix(dates, n)};
  DatedDerivatives out{.scores = Matrix(dates, m),
                       .dP = Matrix(dates, m * n * n),
                       .dQ = Matrix(dates, m * n * n),
                       .information = Matrix(dates, m * m),
                       .cross = std::vector(m, blank),
                       .likelihood = blank};

  Density<Index> density(n);
  StepInformation at(n, density);
  const Pack* Q = density.matrix();
  Packs slopes(dynamics.state_size()), M(triangle(padded(n))), r(n);
  const auto slope = rows_of(slopes.data(), entries);
  const auto record = [&](Index step) {
    const auto put = [&](Pack x, Matrix& rows, Index column) {
      date_layout.scatter(x, step, rows, column);
    };
    const auto put_sensitivity = [&](const Pack* on_q, Sensitivity& sensitivity) {
      for (Index e = 0; e < entries; ++e) put(on_q[e], sensitivity.on_q, e);
      for (Index i = 0; i < n; ++i) put(r[i], sensitivity.on_log_h, i);
    };
    density.add(dynamics.group().at(step));
    const Pack* weights = at.differentiate();
    for (Index i = 0; i < n; ++i) r[i] = density.log_h_slope(i);
    put_sensitivity(weights, out.likelihood);
    for (Index a = 0; a < m; ++a) {
      at.weigh(slope(a), broadcast(1), M.data(), r.data());
      put_sensitivity(M.data(), out.cross[a]);
      put(dot(weights, slope(a), entries), out.scores, a);
      for (Index b = 0; b < m; ++b) {
        put(dot(M.data(), slope(b), entries), out.information, b * m + a);
      }
      for (Index i = 0; i < n; ++i) {
        for (Index j = 0; j < n; ++j) {
          const Index column = (i * n + j) * m + a, lower = std::max(i, j), upper = std::min(i, j);
          const Pack q_i = Q[triangle(i) + i], q_j = Q[triangle(j) + j];
          put(slope(a)[triangle(lower) + upper], out.dQ, column);
          if (i == j) continue;
          put(at.change(slope(a), lower, upper) * inverse_root(q_i * q_j), out.dP, column);
        }
      }
    }
  };
  for (Index block = 0; block < date_layout.blocks(); ++block) {
    walk(dynamics, block, slopes.data(), density.matrix(), record);
  }
  return out;
}

}  // namespace ccgarch
