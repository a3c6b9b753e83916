// In the diagonal form D_p = e_i·x' + x·e_i', and each entry of x follows its own recursion. For
// entry (i, j) of CC', x is a multiple of e_j. With P = H⁻¹, the information of two such changes is
//   P_ii*·x'Px* + (Px)_i*·(Px*)_i,
// so that no date costs more than the size of the information matrix.
#include "bekk/congruence.hpp"
#include "bekk/tangents.hpp"
#include "numeric/interrupt.hpp"

namespace ccgarch::bekk {
namespace {

constexpr Index chunk = 24;  // the steps that stay in cache together

// The multiple for each entry of CC', and then x for each entry of A, B and G.
class States {
 public:
  explicit States(const Filter& filter) : filter_(filter) {
    const Matrix& B = filter.at.matrices[memory];
    each_lower(n_, [&](Index i, Index j, Index) {
      factors_.push_back(B(i, i) * B(j, j));
      pushes_.push_back(broadcast(i == j ? 0.5 : 1));
    });
    for (Index p = 0; p < std::ssize(filter.at.matrices) * n_; ++p) {
      for (Index r = 0; r < n_; ++r) factors_.push_back(B(p % n_, p % n_) * B(r, r));
    }
    pushes_.resize(factors_.size());
    values_.resize(factors_.size());

    for (Index s = 0; s < filter.date_layout.steps(); ++s) advance(s);
    const auto length = static_cast<double>(filter.date_layout.length());
    link_stretches(Time::forwards, values_.data(), size(), nullptr, [&](Pack* x) {
      for (Index e = 0; e < size(); ++e) x[e] *= std::pow(factors_[e], length);
    });
  }

  Index size() const { return std::ssize(factors_); }
  const Pack* values() const { return values_.data(); }

  void advance(Index step) {
    write_pushes(filter_, step, &pushes_[triangle(n_)]);
    for (Index e = 0; e < size(); ++e) values_[e] = factors_[e] * values_[e] + pushes_[e];
  }

 private:
  const Filter& filter_;
  Index n_ = filter_.n;
  Vector factors_;
  Packs pushes_, values_;
};

// A few steps of all that the sums need, with the steps of each number side by side.
class Chunk {
 public:
  explicit Chunk(const Filter& filter) : filter_(filter) {}

  void record(Index step, const Pack* states, TangentSums& result) {
    const Index s = step % chunk;
    const Pack *slope = filter_.slope[step], *x = states + m_;
    write_precision(filter_, step, precision_.data());
    each_lower(n_, [&](Index i, Index j, Index e) {
      multiples_[e][s] = states[e];
      P_[e][s] = precision_[i * n_ + j];
      result.traces[e][step] = 2 * states[e] * P_[e][s];
      result.scores[e][step] = -2 * states[e] * slope[e];
    });
    all_dots<Part::full>(vectors_, n_, n_, rows_of(x, n_), rows_of(precision_.data(), n_),
                         [&](Index p, Index r, Pack total) { Px_[p * n_ + r][s] = total; });
    for (Index p = 0; p < vectors_; ++p) {
      Pack pull{};
      for (Index r = 0; r < n_; ++r) {
        x_[p * n_ + r][s] = x[p * n_ + r];
        pull += slope[place(p % n_, r)] * x[p * n_ + r];
      }
      result.traces[m_ + p][step] = 2 * Px_[p * n_ + p % n_][s];
      result.scores[m_ + p][step] = -2 * pull;
    }
  }

  void add_to(Matrix& information, Index count) const {
    const auto total = [count](auto term) {
      Pack sums{};
      for (Index s = 0; s < count; ++s) sums += term(s);
      return sum(sums);
    };
    const auto P = [&](Index i, Index j) { return P_[place(i, j)]; };
    each_lower(n_, [&](Index i, Index j, Index e) {
      each_lower(i + 1, [&](Index k, Index l, Index f) {
        if (f > e) return;
        const Pack *d = multiples_[e], *other = multiples_[f];
        const Pack *ik = P(i, k), *jl = P(j, l), *il = P(i, l), *jk = P(j, k);
        information(e, f) +=
            total([&](Index s) { return d[s] * other[s] * (ik[s] * jl[s] + il[s] * jk[s]); });
      });
    });
    for (Index p = 0; p < vectors_; ++p) {
      const Index i = p % n_;
      each_lower(n_, [&](Index k, Index l, Index f) {
        const Pack *d = multiples_[f], *ik = P(i, k), *il = P(i, l);
        const Pack *at_k = Px_[p * n_ + k], *at_l = Px_[p * n_ + l];
        information(m_ + p, f) +=
            total([&](Index s) { return d[s] * (ik[s] * at_l[s] + il[s] * at_k[s]); });
      });
      for (Index q = 0; q <= p; ++q) {
        const Index k = q % n_;
        information(m_ + p, m_ + q) += total([&](Index s) {
          Pack form{};
          for (Index r = 0; r < n_; ++r) form += x_[p * n_ + r][s] * Px_[q * n_ + r][s];
          return P(i, k)[s] * form + Px_[p * n_ + k][s] * Px_[q * n_ + i][s];
        });
      }
    }
  }

 private:
  const Filter& filter_;
  Index n_ = filter_.n, m_ = triangle(n_), vectors_ = filter_.coordinates() - m_;
  Packs precision_ = Packs(n_ * n_);
  Panel P_{m_, chunk}, multiples_{m_, chunk}, x_{vectors_ * n_, chunk}, Px_{vectors_ * n_, chunk};
};

}  // namespace

TangentSums diagonal_tangents(const Filter& filter) {
  const Index k = filter.coordinates(), steps = filter.date_layout.steps();
  TangentSums result{Matrix(k, k), Panel(k, steps), Panel(k, steps)};
  States states(filter);
  Chunk recent(filter);
  for (Index first = 0; first < steps; first += chunk) {
    poll_interrupt();
    const Index count = std::min(chunk, steps - first);
    for (Index step = first; step < first + count; ++step) {
      recent.record(step, states.values(), result);
      states.advance(step);
    }
    recent.add_to(result.information, count);
  }
  return result;
}

}  // namespace ccgarch::bekk
