// How Q_t of Engle's DCC moves with the variance parameters, forward in time.
#include "dcc.hpp"
#include "numeric/dense.hpp"
#include "numeric/interrupt.hpp"
#include "simd/size.hpp"

namespace ccgarch {
namespace {

// out += scale·(dx·x' + x·dx')
void add_square_change(const double* x, const double* dx, Index n, double scale, Vector& out) {
  for (Index i = 0, e = 0; i < n; ++i) {
    for (Index j = 0; j <= i; ++j, ++e) out[e] += scale * (dx[i] * x[j] + x[i] * dx[j]);
  }
}

// The changes of z's column means and of its covariance matrix.
std::pair<Vector, Vector> moment_changes(const Innovations& data, const Matrix& dz) {
  const Index n = dz.columns();
  const auto dates = static_cast<double>(dz.rows());
  Vector mean(n), covariance(triangle(n));
  for (Index t = 0; t < dz.rows(); ++t) {
    for (Index i = 0; i < n; ++i) mean[i] += dz(t, i) / dates;
    add_square_change(data.z[t], dz[t], n, 1 / (dates - 1), covariance);
  }
  add_square_change(data.presample.data(), mean.data(), n, -dates / (dates - 1), covariance);
  return {mean, covariance};
}

}  // namespace

Matrix dcc_response(const Innovations& data, const Vector& phi, const Sensitivity& sensitivity,
                    const Matrix& log_h_slopes, bool moving_start) {
  const Index dates = data.z.rows(), n = data.z.columns(), k = log_h_slopes.columns() / n;
  const double alpha = phi[0], beta = phi[1];
  Matrix response(dates, k), dz(dates, n);
  for (Index p = 0; p < k; ++p) {
    poll_interrupt();
    for (Index t = 0; t < dates; ++t) {
      for (Index i = 0; i < n; ++i) {
        const double slope = log_h_slopes(t, i * k + p);
        dz(t, i) = -data.z(t, i) * slope / 2;
        response(t, p) += sensitivity.on_log_h(t, i) * slope;
      }
    }
    const auto [d_presample, d_target] =
        moving_start ? moment_changes(data, dz) : std::pair{Vector(n), Vector(triangle(n))};
    Vector dQ = d_target;
    for (Index t = 0; t < dates; ++t) {
      for (Index e = 0; e < triangle(n); ++e) {
        dQ[e] = (1 - alpha - beta) * d_target[e] + beta * dQ[e];
      }
      add_square_change(t > 0 ? data.z[t - 1] : data.presample.data(),
                        t > 0 ? dz[t - 1] : d_presample.data(), n, alpha, dQ);
      response(t, p) += dot(sensitivity.on_q[t], dQ.data(), triangle(n));
    }
  }
  return response;
}

}  // namespace ccgarch
