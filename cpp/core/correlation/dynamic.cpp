#include "correlation/dynamic.hpp"

#include "correlation/density.hpp"

namespace ccgarch {
namespace {

template <bool with_scores, class Size>
double block_objective(Size n, const Dynamics& dynamics, Index block, Panel& scores) {
  NormalDensity<Size> density(n);
  Packs slopes(scores.columns() * triangle(n));
  Pack* work = density.matrix();
  walk(dynamics, block, slopes.data(), work, [&](Index step) {
    density.template add<with_scores>(dynamics.sample().z, step);
    if constexpr (with_scores) {
      density.precision(
          [&](Index i, Index j, Pack x) { work[triangle(i) + j] = density.slope(i, j, x); });
      const Pack mask = dynamics.sample().fold.mask()[step];
      for (Index a = 0; a < scores.columns(); ++a) {
        scores[a][step] = mask * dot(work, &slopes[a * triangle(n)], triangle(n));
      }
    }
  });
  return density.objective();
}

}  // namespace

DynamicCorrelation::DynamicCorrelation(Dynamics& dynamics)
    : dynamics_(dynamics), scores_(dynamics.parameters(), dynamics.sample().fold.steps()) {}

template <bool with_scores>
double DynamicCorrelation::evaluate(const Vector& phi) {
  dynamics_.prepare(phi);
  double total = 0;
  for (Index block = 0; block < dynamics_.sample().fold.blocks(); ++block) {
    total += with_size(dynamics_.sample().series(), [&](auto n) {
      return block_objective<with_scores>(n, dynamics_, block, scores_);
    });
  }
  return total;
}

double DynamicCorrelation::value(const Vector& phi) { return evaluate<true>(phi); }

double DynamicCorrelation::value_alone(const Vector& phi) { return evaluate<false>(phi); }

Vector DynamicCorrelation::gradient() {
  Vector result(scores_.columns());
  for (Index a = 0; a < scores_.columns(); ++a) {
    result[a] = -dynamics_.sample().fold.total(scores_[a]);
  }
  return result;
}

Matrix DynamicCorrelation::curvature(const Indices& moving, Curvature) {
  return gram(scores_).submatrix(moving);
}

Matrix path(const Dynamics& dynamics, bool normalized) {
  const Fold& fold = dynamics.sample().fold;
  const Index n = dynamics.sample().series();
  Matrix rows(fold.dates(), n * n);
  Packs slopes(dynamics.parameters() * triangle(n)), Q(triangle(n)), scale(n, broadcast(1));
  for (Index block = 0; block < fold.blocks(); ++block) {
    walk(dynamics, block, slopes.data(), Q.data(), [&](Index step) {
      for (Index i = 0; i < n; ++i) {
        const Pack* row = &Q[triangle(i)];
        if (normalized) scale[i] = inverse_root(row[i]);
        fold.scatter(normalized ? broadcast(1) : row[i], step, rows, i * n + i);
        for (Index j = 0; j < i; ++j) {
          const Pack entry = row[j] * (scale[i] * scale[j]);
          fold.scatter(entry, step, rows, i * n + j);
          fold.scatter(entry, step, rows, j * n + i);
        }
      }
    });
  }
  return rows;
}

}  // namespace ccgarch
