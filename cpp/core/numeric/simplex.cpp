#include "numeric/simplex.hpp"

#include "numeric/change_of_variables.hpp"

namespace ccgarch {
namespace {

// w_k·φ_k = b_k·(1 - w_1·φ_1 - … - w_{k-1}·φ_{k-1}) takes a box onto the simplex, faces to faces.
class InShares final : public ChangeOfVariables {
 public:
  InShares(Objective& objective, const Vector& weights)
      : ChangeOfVariables(objective), weights_(weights) {}

  Vector map(const Vector& shares, Matrix* jacobian) const override {
    Vector phi = shares;
    if (jacobian) *jacobian = Matrix::identity(std::ssize(shares));
    double room = 1;
    for (Index k = 0; k < std::ssize(weights_); ++k) {
      phi[k] *= room / weights_[k];
      for (Index j = 0; jacobian && j <= k; ++j) {
        (*jacobian)(j, k) = j == k ? room / weights_[k] : -phi[k] / (1 - shares[j]);
      }
      room -= weights_[k] * phi[k];
    }
    return phi;
  }

 private:
  const Vector& weights_;
};

}  // namespace

Minimum minimize_on_simplex(Objective& objective, Matrix starts, const Vector& weights, Box rest) {
  for (Index row = 0; row < starts.rows(); ++row) {
    double room = 1;
    for (Index k = 0; k < std::ssize(weights); ++k) {
      const double taken = weights[k] * starts(row, k);
      starts(row, k) = room > 0 ? taken / room : 0;
      room -= taken;
    }
  }
  rest.lower.insert(rest.lower.begin(), weights.size(), 0);
  rest.upper.insert(rest.upper.begin(), weights.size(), 1 - least_room);
  InShares in_shares(objective, weights);
  Minimum found = minimize(in_shares, starts, rest);
  found.point = in_shares.map(found.point, nullptr);
  return found;
}

}  // namespace ccgarch
