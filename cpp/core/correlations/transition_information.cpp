// The conditional information of the smooth-transition likelihood. With G = P⁻¹, the normal's is
//   ½·tr(G·dP·G·dP*) + ½·diag(G·dP)'·d ln h* + ¼·d ln h'·(I + G∘P)·d ln h*.
#include "correlations/information.hpp"
#include "correlations/transition.hpp"
#include "numeric/interrupt.hpp"
#include "simd/dots.hpp"
#include "variance/tangents.hpp"

namespace ccgarch {

Matrix SmoothTransition::curvature(const Indices& moving, Curvature) {
  Matrix result(layout_.size(), layout_.size());
  add_variance_block(result);
  add_state_blocks(result);
  add_transition_rows(result);
  if (layout_.student) apply_law(result);
  result.mirror_lower();
  return result.submatrix(moving);
}

void SmoothTransition::apply_law(Matrix& out) const {
  // Each parameter's change of ln|H|. Only P's entries off the diagonal move, and they count twice.
  Panel tau = effects(inverse_h_, precision_);
  for (Index p = layout_.state(0); p < layout_.tail(); ++p) {
    for (Index step = 0; step < z_.steps(); ++step) tau[p][step] *= 2;
  }
  const Matrix products = gram(tau);
  for (Index p = 0; p < layout_.tail(); ++p) {
    for (Index q = 0; q <= p; ++q)
      out(p, q) = law_.share * out(p, q) - law_.volume * products(p, q);
    out(layout_.tail(), p) = law_.with_tail * variance_.date_layout().total(tau[p]);
  }
  out(layout_.tail(), layout_.tail()) =
      law_.tail * static_cast<double>(variance_.date_layout().dates());
}

void SmoothTransition::add_variance_block(Matrix& out) const {
  Panel W(precision_.columns(), z_.steps());
  Packs P(W.columns());
  for (Index step = 0; step < z_.steps(); ++step) {
    mix(0, step, P.data());
    for (Index i = 0, e = 0; i < layout_.series; ++i) {
      for (Index j = 0; j <= i; ++j, ++e) {
        const Pack coupling = i == j ? 1 + precision_[e][step] : precision_[e][step] * P[e];
        W[e][step] = coupling * inverse_h_[i][step] * inverse_h_[j][step] / 4;
      }
    }
  }
  for (Tangents g(variance_, all_indices(variance_.size())); g.advance();) {
    g.add_quadratic_form(W, out);
  }
}

// Spends the weights of ln h_t.
void SmoothTransition::set_cross(Index parameter, Panel& log_h_weights, Matrix& out) const {
  std::ranges::copy(variance_.response(log_h_weights), out[parameter]);
}

void SmoothTransition::add_state_blocks(Matrix& out) const {
  const Index steps = z_.steps(), states = layout_.states;
  const auto G = [&](Index i, Index j) {
    return precision_[triangle(std::max(i, j)) + std::min(i, j)];
  };
  Panel products(triangle(states), steps);
  for (Index s = 0; s < states; ++s) {
    for (Index r = 0; r <= s; ++r) {
      for (Index t = 0; t < steps; ++t)
        products[triangle(s) + r][t] = weights_[s][t] * weights_[r][t];
    }
  }
  Packs both(steps);
  for (Index p = 0; p < layout_.pairs(); ++p) {
    poll_interrupt();
    const auto [a, b] = pairs_[p];
    for (Index q = 0; q <= p; ++q) {
      const auto [c, d] = pairs_[q];
      const Pack *ac = G(a, c), *bd = G(b, d), *ad = G(a, d), *bc = G(b, c);
      for (Index t = 0; t < steps; ++t) both[t] = ac[t] * bd[t] + ad[t] * bc[t];
      for (Index s = 0; s < states; ++s) {
        for (Index r = 0; r <= s; ++r) {
          const double total = sum(dot(both.data(), products[triangle(s) + r], steps));
          out(layout_.state(s) + p, layout_.state(r) + q) = total;
          out(layout_.state(s) + q, layout_.state(r) + p) = total;
        }
      }
    }
    for (Index s = 0; s < states; ++s) {
      Panel r(layout_.series, steps);
      const Pack* ab = G(a, b);
      for (Index t = 0; t < steps; ++t) r[a][t] = r[b][t] = weights_[s][t] * ab[t] / 2;
      set_cross(layout_.state(s) + p, r, out);
    }
  }
}

void SmoothTransition::add_transition_rows(Matrix& out) const {
  const Index count = 2 * layout_.variables, first = layout_.transitions();
  if (count == 0) return;
  std::vector<Panel> log_h_weights(count, Panel(layout_.series, z_.steps()));
  Panel sums(count, layout_.size());
  with_size(layout_.series, [&](auto n) {
    Density<decltype(n)> density(n);
    StepInformation at(n, density);
    Panel dP(count, triangle(n));
    auto M = scratch(triangle(padded(n)));
    auto r = scratch(n);
    for (Index step = 0; step < z_.steps(); ++step) {
      if (step % 256 == 0) poll_interrupt();
      mix(0, step, density.matrix());
      for (Index i = 0; i < n; ++i) density.matrix()[triangle(i) + i] = broadcast(1);
      density.add([](Index) { return Pack{}; });
      at.differentiate();
      for (Index k = 0; k < count; ++k) {
        mix((1 + k) * layout_.states, step, dP[k]);
        at.weigh(dP[k], broadcast(1), M.data(), r.data());
        for (Index i = 0; i < n; ++i) log_h_weights[k][i][step] = r[i];
        Pack* total = sums[k] + layout_.state(0);
        for (Index s = 0; s < layout_.states; ++s) {
          for (const auto& [i, j] : pairs_) *total++ += weights_[s][step] * M[triangle(i) + j];
        }
        for (Index l = 0; l <= k; ++l) *total++ += dot(M.data(), dP[l], triangle(n));
      }
    }
  });
  for (Index k = 0; k < count; ++k) {
    for (Index p = layout_.state(0); p <= first + k; ++p) out(first + k, p) = sum(sums[k][p]);
    set_cross(first + k, log_h_weights[k], out);
  }
}

}  // namespace ccgarch
