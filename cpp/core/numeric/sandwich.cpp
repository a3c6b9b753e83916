#include "numeric/sandwich.hpp"

#include <algorithm>
#include <limits>

#include "numeric/interrupt.hpp"
#include "numeric/parallel.hpp"
#include "simd/dots.hpp"

namespace ccgarch {
namespace {

Matrix plain_covariance(GeneralizedInverse inverse) {
  Matrix& covariance = inverse.matrix;
  for (Index p : inverse.unidentified) {
    for (Index q = 0; q < covariance.rows(); ++q) {
      covariance(p, q) = covariance(q, p) = std::numeric_limits<double>::quiet_NaN();
    }
  }
  return std::move(covariance);
}

// Four rows of a matrix, without the columns in which all of them are zero.
struct Band {
  static constexpr Index rows = 4;

  Band(const Matrix& x, Index first) {
    for (Index q = 0; q < x.columns(); ++q) {
      std::array<double, rows> column{};
      for (Index r = 0; r < rows && first + r < x.rows(); ++r) column[r] = x(first + r, q);
      if (column == std::array<double, rows>{}) continue;
      columns.push_back(q);
      entries.push_back(column);
    }
  }

  Indices columns;
  std::vector<std::array<double, rows>> entries;
};

// The matrix times each date's column of a panel, a cache-sized run of steps at a time.
Panel times(const Matrix& x, const Panel& panel) {
  constexpr Index tile = 3, run = 4 * tile;
  const Index k = panel.columns(), steps = panel.steps();
  std::vector<Band> bands;
  for (Index p = 0; p < k; p += Band::rows) bands.emplace_back(x, p);
  Panel result(k, steps, Unset{});
  const auto workspace = [&] { return Packs(k * run); };
  const auto operations = static_cast<double>(8 * k * steps * lanes);
  parallel_with(workspace, (steps + run - 1) / run, operations, [&](Index item, Packs& gathered) {
    poll_interrupt();
    const Index first = item * run, count = std::min(run, steps - first);
    for (Index q = 0; q < k; ++q) {
      for (Index s = 0; s < count; ++s) {
        gathered[(s / tile * k + q) * tile + s % tile] = panel[q][first + s];
      }
    }
    for (Index p = 0; p < k; p += Band::rows) {
      const Band& band = bands[p / Band::rows];
      for (Index s = 0; s < count; s += tile) {
        Pack sums[Band::rows][tile]{};
        for (Index c = 0; c < std::ssize(band.columns); ++c) {
          const Pack* values = &gathered[s * k + band.columns[c] * tile];
          unrolled<Band::rows>([&](auto r) {
            unrolled<tile>([&](auto j) { sums[r][j] += band.entries[c][r] * values[j]; });
          });
        }
        unrolled<Band::rows>([&](auto r) {
          unrolled<tile>([&](auto j) {
            if (p + r < k && s + j < count) result[p + r][first + s + j] = sums[r][j];
          });
        });
      }
    }
  });
  return result;
}

}  // namespace

// Squaring each date's influence G⁻¹s_t keeps the result positive semi-definite, and costs little
// where G is block diagonal.
Matrix sandwich(const GeneralizedInverse& bread, const Panel& scores) {
  return plain_covariance({gram(times(bread.matrix, scores)), bread.unidentified});
}

Covariances covariances(const Panel& scores, const Matrix& information) {
  GeneralizedInverse bread = generalized_inverse(information);
  Matrix robust = sandwich(bread, scores);
  return {plain_covariance(std::move(bread)), plain_covariance(generalized_inverse(gram(scores))),
          std::move(robust)};
}

Covariances covariances(const Matrix& scores, const Matrix& information) {
  return covariances(DateLayout(scores.rows()).pack(scores), information);
}

GeneralizedInverse two_step_bread(const Matrix& first, const Matrix& cross, const Matrix& second) {
  const Index k = first.rows(), m = second.rows();
  const GeneralizedInverse top = generalized_inverse(first), bottom = generalized_inverse(second);
  GeneralizedInverse bread{Matrix(k + m, k + m), top.unidentified};
  for (Index a : bottom.unidentified) bread.unidentified.push_back(k + a);
  for (Index p = 0; p < k; ++p) {
    std::copy_n(top.matrix[p], k, bread.matrix[p]);
    for (Index b = 0; b < m; ++b) {
      const double carried = dot(cross[b], top.matrix[p], k);
      if (carried == 0) continue;
      for (Index a = 0; a < m; ++a) bread.matrix(k + a, p) -= bottom.matrix(a, b) * carried;
    }
  }
  for (Index a = 0; a < m; ++a) std::copy_n(bottom.matrix[a], m, bread.matrix[k + a] + k);
  return bread;
}

}  // namespace ccgarch
