// The univariate GARCH(1,1) likelihood, fused: its value, score, information and Hessian come from
// one pass that stays in registers. Diagonal first stages spend nearly all their time here.
#include <algorithm>
#include <numbers>

#include "numeric/parallel.hpp"
#include "simd/log_sum.hpp"
#include "variance/equation.hpp"

namespace ccgarch {
namespace {

// h and its derivatives. The second derivatives not listed are zero.
struct State {
  Pack h{}, a{}, A{}, B{}, aB{}, AB{}, BB{};

  void advance(double intercept, double arch, double garch, Pack lagged_square) {
    aB = a + garch * aB;
    AB = A + garch * AB;
    BB = 2 * B + garch * BB;
    a = 1 + garch * a;
    A = lagged_square + garch * A;
    B = h + garch * B;
    h = (intercept + arch * lagged_square) + garch * h;
  }
};

// The lower triangle of Σ weight·g·g', by rows.
struct OuterSum {
  Pack entries[6]{};

  void add(Pack weight, const State& g) {
    const Pack a = weight * g.a, A = weight * g.A, B = weight * g.B;
    entries[0] += a * g.a;
    entries[1] += A * g.a;
    entries[2] += A * g.A;
    entries[3] += B * g.a;
    entries[4] += B * g.A;
    entries[5] += B * g.B;
  }

  Matrix halved() const {
    Matrix result(3, 3);
    for (Index i = 0, e = 0; i < 3; ++i) {
      for (Index j = 0; j <= i; ++j) result(i, j) = result(j, i) = sum(entries[e++]) / 2;
    }
    return result;
  }
};

class Garch11 final : public Objective {
 public:
  Garch11(const VarianceEquation& data, Index series)
      : fold_(data.fold()), eps_(data.eps()[series]), lagged_(data.regressors()[1 + series]) {}

  double value(const Vector& point) override {
    const double a = point[0], A = point[1], B = point[2];
    const Pack* mask = fold_.mask();
    State g = first_states(a, A, B);
    LogSum log_h;
    Pack squares{}, slope[3]{};
    OuterSum information, hessian;
    for (Index s = 0; s < fold_.steps(); ++s) {
      g.advance(a, A, B, lagged_[s]);
      log_h.add(where(mask[s], g.h, 1));
      const Pack inverse = mask[s] / g.h, z2 = eps_[s] * eps_[s] * inverse;
      const Pack w = (1 - z2) * inverse, inverse2 = inverse * inverse;
      squares += z2;
      slope[0] += w * g.a;
      slope[1] += w * g.A;
      slope[2] += w * g.B;
      information.add(inverse2, g);
      hessian.add((2 * z2 - 1) * inverse2, g);
      hessian.entries[3] += w * g.aB;
      hessian.entries[4] += w * g.AB;
      hessian.entries[5] += w * g.BB;
    }
    gradient_ = {sum(slope[0]) / 2, sum(slope[1]) / 2, sum(slope[2]) / 2};
    information_ = information.halved();
    hessian_ = hessian.halved();
    const double constant = static_cast<double>(fold_.dates()) * std::log(2 * std::numbers::pi);
    return (constant + log_h.total() + sum(squares)) / 2;
  }

  Vector gradient() override { return gradient_; }

  Matrix curvature(const Indices& moving, Curvature kind) override {
    return (kind == Curvature::hessian ? hessian_ : information_).submatrix(moving);
  }

 private:
  // The state before each stretch. Over a stretch of L dates the old state decays by B^L, and
  // feeds its derivatives in B through those of B^L.
  State first_states(double a, double A, double B) const {
    State end, first;
    for (Index s = 0; s < fold_.steps(); ++s) end.advance(a, A, B, lagged_[s]);
    const auto L = static_cast<double>(fold_.length());
    const double decay = std::pow(B, L), d1 = L * std::pow(B, L - 1);
    const double d2 = L > 1 ? L * (L - 1) * std::pow(B, L - 2) : 0;
    set_lane(first.h, 0, lane(lagged_[0], 0));
    for (Index l = 1; l < lanes; ++l) {
      const State old = first;
      const auto carry = [&](Pack State::* entry, Pack fed) {
        set_lane(first.*entry, l, lane(end.*entry + decay * old.*entry + fed, l - 1));
      };
      carry(&State::h, Pack{});
      carry(&State::a, Pack{});
      carry(&State::A, Pack{});
      carry(&State::B, d1 * old.h);
      carry(&State::aB, d1 * old.a);
      carry(&State::AB, d1 * old.A);
      carry(&State::BB, 2 * d1 * old.B + d2 * old.h);
    }
    return first;
  }

  const Fold& fold_;
  const Pack *eps_, *lagged_;
  Vector gradient_;
  Matrix information_, hessian_;
};

}  // namespace

std::vector<Minimum> fit_garch11(const Matrix& eps, const Matrix& starts) {
  const VarianceEquation data(eps, {});
  const Box box{{least_intercept, 0, 0}, Vector(3, HUGE_VAL)};
  std::vector<Minimum> fits(eps.columns());
  const double operations = 1000 * static_cast<double>(eps.rows() * eps.columns());
  parallel_for(eps.columns(), operations, [&](Index i) {
    Matrix own(starts.rows(), 3);
    for (Index row = 0; row < own.rows(); ++row) std::copy_n(starts[row] + 3 * i, 3, own[row]);
    Garch11 likelihood(data, i);
    fits[i] = minimize(likelihood, own, box);
  });
  return fits;
}

}  // namespace ccgarch
