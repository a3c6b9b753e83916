// H_t through the sample, and the derivatives of the likelihood in the recursion's coordinates:
// the lower triangle of CC' by rows, then the entries of A, B and G by columns, or their diagonals.
#pragma once

#include <functional>

#include "bekk.hpp"
#include "correlations/law.hpp"
#include "simd/panel.hpp"
#include "simd/size.hpp"

namespace ccgarch::bekk {

inline constexpr Index arch = 0, memory = 1, leverage = 2;

struct Coefficients {
  Matrix intercept;
  std::vector<Matrix> matrices;  // A, B, and G if there is one
  Law law;
};

// Some packs for each step: dated[step][entry].
class Dated {
 public:
  Dated(Index steps, Index width) : width_(width), packs_(steps * width) {}
  Pack* operator[](Index step) { return packs_.data() + step * width_; }
  const Pack* operator[](Index step) const { return packs_.data() + step * width_; }

 private:
  Index width_;
  Storage<Pack> packs_;
};

struct Filter {
  Filter(const Matrix& residuals, BekkForm form);

  // The negative log-likelihood. Fills in all that is dated.
  double run(Coefficients coefficients);
  // Its gradient, by one adjoint recursion.
  Vector gradient() const;

  Index entries() const { return diagonal ? n : n * n; }
  Index coordinates() const { return triangle(n) + std::ssize(at.matrices) * entries(); }

  const Index n;
  const bool diagonal;
  const DateLayout date_layout;
  Vector first;  // H_1
  Dated eps;
  Coefficients at;
  Dated H;
  // With v = H⁻¹ε and the law's weight w, the objective's slope in H is ½·(H⁻¹ - w·v·v'). All of
  // these are zero on the padding.
  Dated slope, v;
  Packs weight, tail_score;
};

// Turns what each stretch adds to a state of zero into the state that it starts from. `carry`
// takes a state through one stretch with nothing added, and `first` is null for zeros.
void link_stretches(Time time, Pack* state, Index size, const double* first,
                    const std::function<void(Pack*)>& carry);

}  // namespace ccgarch::bekk
