// g_t = ∂h_t/∂θ' where B has spillovers, so that each parameter moves every variance.
//
// Σ g_t'·W_t·g_t would take k²·N operations a date. But its column for one parameter is the
// gradient of Σ (W_t·g_t)'·h_t, which one adjoint pass gives, and most of B is zero at a maximum.
// So here the lanes follow parameters, forwards and then backwards through the entries of B that
// are not.
#pragma once

#include <array>
#include <functional>

#include "simd/dots.hpp"
#include "variance/equation.hpp"

namespace ccgarch {

// For each series, what its curves are to be multiplied with: values by date, and a column of
// output.
using Factors = std::vector<std::vector<std::pair<const double*, Index>>>;

// A row for each column of a panel, in the order of the dates.
Matrix by_column(const DateLayout& date_layout, const Panel& panel);

class LinkedTangents {
 public:
  // The curves of a few parameters, for every series and date.
  class Batch {
   public:
    explicit Batch(const LinkedTangents& all);

    void run(Range parameters);
    // out[p·stride + column] += Σ_t curve_t·values_t, for the factors whose column is below `end`.
    // With a T×N `scale`, each curve is multiplied by that first.
    void add_moments(const Factors& factors, Index end, const Matrix* scale, double* out,
                     Index stride);
    // Writes (g_t'·w_t)_p to column p of `out`, for a T×N w.
    void write_products(const Matrix& w, Matrix& out) const;
    // out(p, q) += Σ_t (g_t'·W_t·g_t)_pq for q ≤ p, which spends the curves. W_t is as in
    // `Weights`, with T×N matrices for the panels, and `coupling` may be empty.
    void add_quadratic_form(const Matrix& diagonal, const Matrix& scale, const Matrix& coupling,
                            Matrix& out);

   private:
    using Wide = std::array<Pack, 2>;

    Wide* at(Index t) { return curves_.data() + (t + all_.order_) * all_.n_; }
    const Wide* at(Index t) const { return curves_.data() + (t + all_.order_) * all_.n_; }
    static double entry(const Wide& x, Index k) { return lane(x[k / lanes], k % lanes); }

    const LinkedTangents& all_;
    Range parameters_{};
    Storage<Wide> curves_;  // with zeros before and after the sample
  };

  LinkedTangents(const VarianceEquation& variance, const Indices& parameters);

  // Visits each batch, perhaps several at once on different threads.
  void for_each(const std::function<void(Batch&)>& visit) const;

 private:
  // The entries of each row of B or of its transpose, with their offsets from a date's first curve.
  struct Sparse {
    Indices ends, offsets;
    Vector values;
  };

  Sparse nonzero(Direction direction) const;

  const VarianceEquation& variance_;
  Index n_, order_, dates_;
  Terms terms_;
  Matrix regressors_;
  Factors own_regressors_;  // those of each equation's parameters
  Sparse forward_, backward_;
};

}  // namespace ccgarch
