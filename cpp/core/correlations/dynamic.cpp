#include "correlations/dynamic.hpp"

#include "correlations/density.hpp"
#include "numeric/parallel.hpp"
#include "simd/dots.hpp"

namespace ccgarch {
namespace {

// Totals are the objective, the m sums of its scores, and the triangle of their outer product.
Index total_count(Index m) { return 1 + m + triangle(m); }

template <bool with_scores, class Size>
[[gnu::flatten]] void block_totals(Size n, const Dynamics& dynamics, const Law& law, Index block,
                                   double* totals) {
  const Index m = dynamics.group().model.size(), dynamic = dynamics.parameters();
  Density<Size> density(n, law);
  Packs slopes(dynamics.state_size()), scores(m), sums(total_count(m));
  walk(dynamics, block, slopes.data(), density.matrix(), [&](Index step) {
    density.add(dynamics.group().at(step));
    if constexpr (with_scores) {
      const Pack* weights = density.differentiate();
      const Pack mask = dynamics.group().date_layout.mask()[step];
      for (Index a = 0, e = 1 + m; a < m; ++a) {
        scores[a] = mask * (a < dynamic ? dot(weights, &slopes[a * triangle(n)], triangle(n))
                                        : density.tail_score());
        sums[1 + a] -= scores[a];
        for (Index b = 0; b <= a; ++b) sums[e++] += scores[a] * scores[b];
      }
    }
  });
  std::ranges::transform(sums, totals, sum);
  const DateLayout& date_layout = dynamics.group().date_layout;
  const Index stretch = lanes * date_layout.length();
  const Index dates = std::clamp<Index>(date_layout.dates() - block * stretch, 0, stretch);
  totals[0] = density.objective() - static_cast<double>(dates) * law.constant();
}

void add_rows(const Matrix& parts, double* totals) {
  for (Index row = 0; row < parts.rows(); ++row) {
    for (Index c = 0; c < parts.columns(); ++c) totals[c] += parts(row, c);
  }
}

}  // namespace

template <bool with_scores>
Vector DynamicCorrelation::totals(const Vector& phi) const {
  Vector result(total_count(std::ssize(phi)));
  Matrix of_groups(sample_.groups(), std::ssize(result));
  const Index blocks = (sample_.date_layout.blocks() + thinning_ / 2) / thinning_;
  const Index first = (sample_.date_layout.blocks() - 1 - (blocks - 1) * thinning_) / 2;
  parallel_for(sample_.groups(), sample_.operations(), [&](Index group) {
    const auto dynamics = make_dynamics(sample_, group, phi);
    const Law law = dynamics->group().law(phi);
    Matrix of_blocks(blocks, std::ssize(result));
    parallel_for(blocks, dynamics->group().operations() / thinning_, [&](Index k) {
      with_size(sample_.group_size(), [&](auto n) {
        block_totals<with_scores>(n, *dynamics, law, first + k * thinning_, of_blocks[k]);
      });
    });
    add_rows(of_blocks, of_groups[group]);
  });
  add_rows(of_groups, result.data());
  return result;
}

double DynamicCorrelation::value(const Vector& phi) {
  const Index m = std::ssize(phi);
  const Vector sums = totals<true>(phi);
  point_ = phi;
  value_ = sums[0];
  gradient_.assign(&sums[1], &sums[1 + m]);
  outer_ = Matrix(m, m);
  for (Index a = 0; a < m; ++a) std::copy_n(&sums[1 + m + triangle(a)], a + 1, outer_[a]);
  outer_.mirror_lower();
  return value_;
}

double DynamicCorrelation::value_alone(const Vector& phi) {
  if (!point_.empty()) {
    // A search's last step is mostly so short that the quadratic model is as good as another pass.
    Vector step(phi.size());
    std::ranges::transform(phi, point_, step.begin(), std::minus{});
    if (quadratic(Vector(step.size()), outer_, step) < 5 * Objective::negligible_gain()) {
      return value_ + quadratic(gradient_, outer_, step);
    }
  }
  return totals<false>(phi)[0];
}

Matrix path(const Dynamics& dynamics, bool normalized) {
  const DateLayout& date_layout = dynamics.group().date_layout;
  const Index n = dynamics.group().size();
  Matrix rows(date_layout.dates(), n * n);
  Packs slopes(dynamics.state_size()), Q(triangle(n)), scale(n, broadcast(1));
  for (Index block = 0; block < date_layout.blocks(); ++block) {
    walk(dynamics, block, slopes.data(), Q.data(), [&](Index step) {
      for (Index i = 0; i < n; ++i) {
        const Pack* row = &Q[triangle(i)];
        if (normalized) scale[i] = inverse_root(row[i]);
        date_layout.scatter(normalized ? broadcast(1) : row[i], step, rows, i * n + i);
        for (Index j = 0; j < i; ++j) {
          const Pack entry = row[j] * (scale[i] * scale[j]);
          date_layout.scatter(entry, step, rows, i * n + j);
          date_layout.scatter(entry, step, rows, j * n + i);
        }
      }
    });
  }
  return rows;
}

}  // namespace ccgarch
