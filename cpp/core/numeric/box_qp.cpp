// A primal active-set method: Nocedal and Wright (2006), section 16.5.
#include "numeric/box_qp.hpp"

#include <algorithm>

#include "numeric/dense.hpp"

namespace ccgarch {
namespace {

// Every pass lowers the quadratic, so stopping early still gives a descent step.
constexpr int most_passes = 60;

// A point, and the coordinates that it holds on their bounds.
struct Face {
  Vector point;
  std::vector<bool> held;
};

Vector slope_at(const Vector& g, const Matrix& C, const Vector& d) {
  Vector slope = g;
  for (Index i = 0; i < C.rows(); ++i) slope[i] += dot(C[i], d.data(), C.rows());
  return slope;
}

// The lowest point with those coordinates held, which may lie outside the box.
std::optional<Vector> lowest_on(const Face& face, const Vector& g, const Matrix& C) {
  Indices moving;
  Vector solved;
  for (Index i = 0; i < C.rows(); ++i) {
    if (face.held[i]) continue;
    moving.push_back(i);
    solved.push_back(-g[i] - dot(C[i], face.point.data(), C.rows()));
  }
  Matrix factor = C.submatrix(moving);
  if (!cholesky(factor)) return std::nullopt;
  cholesky_solve(factor, solved);
  Vector result = face.point;
  for (Index i = 0; i < std::ssize(moving); ++i) result[moving[i]] += solved[i];
  return result;
}

// Moves to a target, and holds each coordinate at the bound that it would cross. False if none
// does.
bool project(Face& face, const Vector& target, const Box& box) {
  bool crossed = false;
  for (Index i = 0; i < std::ssize(target); ++i) {
    face.point[i] = std::clamp(target[i], box.lower[i], box.upper[i]);
    if (target[i] < box.lower[i] || target[i] > box.upper[i]) face.held[i] = crossed = true;
  }
  return crossed;
}

// Moves towards a target as far as the first bound, and holds that.
void advance(Face& face, const Vector& target, const Box& box) {
  const Index n = std::ssize(target);
  Vector room(n), ahead(n);
  for (Index i = 0; i < n; ++i) {
    ahead[i] = std::clamp(target[i], box.lower[i], box.upper[i]);
    room[i] = ahead[i] == target[i] ? 2 : (ahead[i] - face.point[i]) / (target[i] - face.point[i]);
  }
  const double length = *std::ranges::min_element(room);
  for (Index i = 0; i < n; ++i) {
    face.point[i] += length * (target[i] - face.point[i]);
    if (room[i] > length) continue;
    face.point[i] = ahead[i];
    face.held[i] = true;
  }
}

// Lets go of the coordinates that the slope pulls into the box. False if there are none.
bool release(Face& face, const Vector& slope, const Box& box) {
  bool any = false;
  for (Index i = 0; i < std::ssize(slope); ++i) {
    const bool inward = face.point[i] == box.lower[i] ? slope[i] < 0 : slope[i] > 0;
    if (!face.held[i] || !inward || box.lower[i] == box.upper[i]) continue;
    face.held[i] = false;
    any = true;
  }
  return any;
}

}  // namespace

double quadratic(const Vector& g, const Matrix& C, const Vector& d) {
  double total = 0;
  for (Index i = 0; i < C.rows(); ++i) total += d[i] * (g[i] + dot(C[i], d.data(), C.rows()) / 2);
  return total;
}

std::optional<Vector> solve_box_qp(const Vector& g, const Matrix& C, const Box& box) {
  Face face{Vector(C.rows()), std::vector<bool>(C.rows())};
  for (int pass = 0; pass < most_passes; ++pass) {
    const auto target = lowest_on(face, g, C);
    if (!target) return std::nullopt;
    // Holding every bound that is crossed, until none is, finds hundreds of them in a few passes.
    Face bold = face;
    auto next = target;
    bool crossed = false;
    while (next && project(bold, *next, box)) {
      crossed = true;
      next = lowest_on(bold, g, C);
    }
    if (crossed && !(next && quadratic(g, C, bold.point) < quadratic(g, C, face.point))) {
      advance(face, *target, box);
      continue;
    }
    face = std::move(bold);
    if (!crossed && pass == 0) break;
    if (!release(face, slope_at(g, C, face.point), box)) break;
  }
  return face.point;
}

}  // namespace ccgarch
