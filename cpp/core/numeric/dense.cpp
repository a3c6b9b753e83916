#include "numeric/dense.hpp"

#include <algorithm>
#include <cmath>

#include "numeric/interrupt.hpp"
#include "simd/size.hpp"

namespace ccgarch {
namespace {

// A unit-diagonal matrix with a smaller pivot leaves fewer than five digits in its inverse.
constexpr double singular_pivot = 1e-11;
// A parameter with a smaller weight in a null vector is there by rounding alone.
constexpr double null_weight = 1e-3;

void poll_every_so_often(Index row) {
  if (row % 64 == 63) poll_interrupt();
}

constexpr Index band = 4;

// The first columns of a block of a Cholesky factor's rows, as far as the block's first row. Each
// load then serves several products.
void eliminate_block(Matrix& x, Index first) {
  for (Index j = 0; j < first; j += 2) {
    Pack sums[band][2]{};
    Index k = 0;
    for (; k + lanes <= j; k += lanes) {
      const Pack even = load(x[j] + k), odd = load(x[j + 1] + k);
      unrolled<band>([&](auto r) {
        const Pack own = load(x[first + r] + k);
        sums[r][0] += own * even;
        sums[r][1] += own * odd;
      });
    }
    for (Index c = 0; c < 2; ++c) {
      const double *column = x[j + c], inverse = 1 / column[j + c];
      unrolled<band>([&](auto r) {
        double* row = x[first + r];
        double left = row[j + c] - sum(sums[r][c]);
        for (Index m = k; m < j + c; ++m) left -= row[m] * column[m];
        row[j + c] = left * inverse;
      });
    }
  }
}

// Finishes row i of a Cholesky factor up to its diagonal, and returns the pivot. Rows go in order.
double eliminate(Matrix& x, Index i) {
  poll_every_so_often(i);
  const Index first = i - i % band, done = first + band <= x.rows() ? first : 0;
  if (i == done && i > 0) eliminate_block(x, i);
  for (Index j = done; j < i; ++j) x(i, j) = (x(i, j) - dot(x[i], x[j], j)) / x(j, j);
  return x(i, i) - dot(x[i], x[i], i);
}

// L⁻ᵀ, upper triangular.
Matrix inverse_transpose(const Matrix& factor) {
  const Index n = factor.rows();
  Matrix upper(n, n);
  for (Index j = 0; j < n; ++j) {
    poll_every_so_often(j);
    for (Index i = j; i < n; ++i) {
      upper(j, i) = ((i == j) - dot(factor[i] + j, upper[j] + j, i - j)) / factor(i, i);
    }
  }
  return upper;
}

Matrix upper_times_transpose(const Matrix& upper) {
  const Index n = upper.rows();
  Matrix result(n, n);
  for (Index i = 0; i < n; ++i) {
    poll_every_so_often(i);
    for (Index j = 0; j <= i; ++j) result(i, j) = dot(upper[i] + i, upper[j] + i, n - i);
  }
  result.mirror_lower();
  return result;
}

// The groups of parameters that share no information with each other.
std::vector<Indices> diagonal_blocks(const Matrix& x) {
  std::vector<Indices> blocks;
  std::vector<bool> placed(x.rows());
  for (Index first = 0; first < x.rows(); ++first) {
    if (placed[first]) continue;
    placed[first] = true;
    Indices block{first};
    for (std::size_t next = 0; next < block.size(); ++next) {
      for (Index j = first; j < x.rows(); ++j) {
        if (placed[j] || x(block[next], j) == 0) continue;
        placed[j] = true;
        block.push_back(j);
      }
    }
    blocks.push_back(std::move(block));
  }
  return blocks;
}

GeneralizedInverse invert_block(Matrix x) {
  const Index n = x.rows();
  Vector scale(n);
  for (Index i = 0; i < n; ++i) scale[i] = x(i, i) > 0 ? 1 / std::sqrt(x(i, i)) : 0;
  const auto rescale = [&](Matrix& m) {
    for (Index i = 0; i < n; ++i) {
      for (Index j = 0; j < n; ++j) m(i, j) *= scale[i] * scale[j];
    }
  };
  rescale(x);

  // An infinite diagonal drops a redundant column from the later rows.
  Indices redundant;
  for (Index i = 0; i < n; ++i) {
    const double pivot = eliminate(x, i);
    x(i, i) = pivot > singular_pivot ? std::sqrt(pivot) : HUGE_VAL;
    if (!(pivot > singular_pivot)) redundant.push_back(i);
  }
  // With a unit diagonal instead, its column of L⁻ᵀ is a null vector.
  for (Index j : redundant) x(j, j) = 1;
  Matrix upper = inverse_transpose(x);
  GeneralizedInverse result;
  for (Index i = 0; i < n; ++i) {
    const auto involved = [&](Index j) { return !(std::abs(upper(i, j)) < null_weight); };
    if (std::any_of(redundant.begin(), redundant.end(), involved)) result.unidentified.push_back(i);
    for (Index j : redundant) upper(i, j) = 0;
  }
  result.matrix = upper_times_transpose(upper);
  rescale(result.matrix);
  return result;
}

}  // namespace

double dot(const double* x, const double* y, Index length) {
  double total = 0;
  Index k = 0;
  if (length >= 2 * lanes) {
    Pack even{}, odd{};
    for (; k + 2 * lanes <= length; k += 2 * lanes) {
      even += load(x + k) * load(y + k);
      odd += load(x + k + lanes) * load(y + k + lanes);
    }
    total = sum(even + odd);
  }
  for (; k < length; ++k) total += x[k] * y[k];
  return total;
}

Matrix transpose(const Matrix& x) {
  Matrix result(x.columns(), x.rows());
  for (Index i = 0; i < x.rows(); ++i) {
    for (Index j = 0; j < x.columns(); ++j) result(j, i) = x(i, j);
  }
  return result;
}

Matrix times_transpose(const Matrix& x, const Matrix& y) {
  Matrix result(x.rows(), y.rows());
  for (Index i = 0; i < x.rows(); ++i) {
    for (Index j = 0; j < y.rows(); ++j) result(i, j) = dot(x[i], y[j], x.columns());
  }
  return result;
}

Matrix power(Matrix x, Index exponent) {
  if (x.rows() == 1) {
    x(0, 0) = std::pow(x(0, 0), static_cast<double>(exponent));
    return x;
  }
  Matrix result = Matrix::identity(x.rows());
  for (; exponent > 0; exponent /= 2) {
    poll_interrupt();
    const Matrix transposed = transpose(x);
    if (exponent % 2) result = times_transpose(result, transposed);
    if (exponent > 1) x = times_transpose(x, transposed);
  }
  return result;
}

bool cholesky(Matrix& x) {
  for (Index i = 0; i < x.rows(); ++i) {
    const double pivot = eliminate(x, i);
    if (!(pivot > 0)) return false;
    x(i, i) = std::sqrt(pivot);
  }
  return true;
}

void cholesky_solve(const Matrix& factor, Vector& b) {
  const Index n = factor.rows();
  for (Index i = 0; i < n; ++i) b[i] = (b[i] - dot(factor[i], b.data(), i)) / factor(i, i);
  for (Index i = n - 1; i >= 0; --i) {
    const double solved = b[i] /= factor(i, i);
    for (Index j = 0; j < i; ++j) b[j] -= factor(i, j) * solved;
  }
}

Matrix cholesky_inverse(const Matrix& factor) {
  return upper_times_transpose(inverse_transpose(factor));
}

GeneralizedInverse generalized_inverse(const Matrix& information) {
  GeneralizedInverse result{Matrix(information.rows(), information.rows()), {}};
  for (const Indices& block : diagonal_blocks(information)) {
    const GeneralizedInverse part = invert_block(information.submatrix(block));
    for (Index i : part.unidentified) result.unidentified.push_back(block[i]);
    for (Index i = 0; i < std::ssize(block); ++i) {
      for (Index j = 0; j < std::ssize(block); ++j) {
        result.matrix(block[i], block[j]) = part.matrix(i, j);
      }
    }
  }
  return result;
}

}  // namespace ccgarch
