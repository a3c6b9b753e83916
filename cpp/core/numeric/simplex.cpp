#include "numeric/simplex.hpp"

#include "numeric/change_of_variables.hpp"

namespace ccgarch {
namespace {

// φ_k = b_k·(1 - φ_1 - … - φ_{k-1}) takes a box onto the simplex, faces to faces.
class InShares final : public ChangeOfVariables {
 public:
  using ChangeOfVariables::ChangeOfVariables;

  Vector map(const Vector& shares, Matrix* jacobian) const override {
    const Index m = std::ssize(shares);
    Vector phi = shares;
    if (jacobian) *jacobian = Matrix(m, m);
    double room = 1;
    for (Index k = 0; k < m; room -= phi[k++]) {
      phi[k] *= room;
      for (Index j = 0; jacobian && j <= k; ++j) {
        (*jacobian)(j, k) = j == k ? room : -phi[k] / (1 - shares[j]);
      }
    }
    return phi;
  }
};

}  // namespace

Minimum minimize_on_simplex(Objective& objective, Matrix starts) {
  const Index m = starts.columns();
  for (Index row = 0; row < starts.rows(); ++row) {
    double room = 1;
    for (Index k = 0; k < m; ++k) {
      const double phi = starts(row, k);
      starts(row, k) = room > 0 ? phi / room : 0;
      room -= phi;
    }
  }
  InShares in_shares(objective);
  Minimum found = minimize(in_shares, starts, {Vector(m, 0), Vector(m, 1 - least_room)});
  found.point = in_shares.map(found.point, nullptr);
  return found;
}

}  // namespace ccgarch
