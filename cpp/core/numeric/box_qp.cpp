// A primal active-set method: Nocedal and Wright (2006), section 16.5.
#include "numeric/box_qp.hpp"

#include <algorithm>

#include "numeric/dense.hpp"

namespace ccgarch {
namespace {

// Every pass lowers the quadratic, so stopping early still gives a descent step.
constexpr int most_passes = 60;

// The Newton direction of the coordinates that are not held.
std::optional<Vector> direction(const Vector& slope, const Matrix& C,
                                const std::vector<bool>& held) {
  Indices moving;
  Vector solved;
  for (Index i = 0; i < C.rows(); ++i) {
    if (held[i]) continue;
    moving.push_back(i);
    solved.push_back(-slope[i]);
  }
  Matrix factor = C.submatrix(moving);
  if (!cholesky(factor)) return std::nullopt;
  cholesky_solve(factor, solved);
  Vector result(slope.size());
  for (Index i = 0; i < std::ssize(moving); ++i) result[moving[i]] = solved[i];
  return result;
}

}  // namespace

double quadratic(const Vector& g, const Matrix& C, const Vector& d) {
  double total = 0;
  for (Index i = 0; i < C.rows(); ++i) total += d[i] * (g[i] + dot(C[i], d.data(), C.rows()) / 2);
  return total;
}

std::optional<Vector> solve_box_qp(const Vector& g, const Matrix& C, const Box& box) {
  const Index n = C.rows();
  Vector d(n), slope = g, room(n);
  std::vector<bool> held(n);
  for (int pass = 0; pass < most_passes; ++pass) {
    const auto move = direction(slope, C, held);
    if (!move) return std::nullopt;

    const auto bound_ahead = [&](Index i) { return (*move)[i] < 0 ? box.lower[i] : box.upper[i]; };
    const auto stepped = [&](double length) {
      Vector point = d;
      for (Index i = 0; i < n; ++i) {
        point[i] = room[i] <= length ? bound_ahead(i) : d[i] + length * (*move)[i];
      }
      return point;
    };
    for (Index i = 0; i < n; ++i) room[i] = (*move)[i] ? (bound_ahead(i) - d[i]) / (*move)[i] : 2;
    const double first_bound = *std::min_element(room.begin(), room.end());

    // Where it pays, the projected full step takes up many bounds in one pass.
    const bool full = first_bound >= 1 || quadratic(g, C, stepped(1)) < quadratic(g, C, d);
    const double length = full ? 1 : first_bound;
    d = stepped(length);

    bool settled = first_bound >= 1;
    for (Index i = 0; i < n; ++i) {
      slope[i] = g[i] + dot(C[i], d.data(), n);
      const bool pulled_inward = d[i] == box.lower[i] ? slope[i] < 0 : slope[i] > 0;
      if (room[i] <= length) {
        held[i] = true;
      } else if (first_bound >= 1 && held[i] && pulled_inward) {
        held[i] = settled = false;
      }
    }
    if (settled) break;
  }
  return d;
}

}  // namespace ccgarch
