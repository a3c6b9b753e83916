// The plain containers that cross the core's boundary.
#pragma once

#include <algorithm>
#include <cstddef>
#include <numeric>
#include <utility>
#include <vector>

#include "numeric/memory.hpp"

namespace ccgarch {

using Index = std::ptrdiff_t;
using Indices = std::vector<Index>;
using Pairs = std::vector<std::pair<Index, Index>>;
using Vector = std::vector<double>;

inline Indices all_indices(Index count) {
  Indices indices(count);
  std::iota(indices.begin(), indices.end(), 0);
  return indices;
}

// Row-major. Time series have one row for each date.
class Matrix {
 public:
  Matrix() = default;
  Matrix(Index rows, Index columns, Unset)
      : rows_(rows), columns_(columns), values_(rows * columns) {}
  Matrix(Index rows, Index columns) : Matrix(rows, columns, Unset{}) {
    std::ranges::fill(values_, 0.0);
  }
  Matrix(Index rows, Index columns, const double* values) : Matrix(rows, columns, Unset{}) {
    std::copy_n(values, rows * columns, values_.data());
  }

  static Matrix identity(Index n) {
    Matrix result(n, n);
    for (Index i = 0; i < n; ++i) result(i, i) = 1;
    return result;
  }

  Index rows() const { return rows_; }
  Index columns() const { return columns_; }
  double* operator[](Index row) { return values_.data() + row * columns_; }
  const double* operator[](Index row) const { return values_.data() + row * columns_; }
  double& operator()(Index row, Index column) { return (*this)[row][column]; }
  double operator()(Index row, Index column) const { return (*this)[row][column]; }
  Vector row(Index i) const { return {(*this)[i], (*this)[i] + columns_}; }

  Matrix submatrix(const Indices& kept) const {
    Matrix result(std::ssize(kept), std::ssize(kept));
    for (Index i = 0; i < result.rows_; ++i) {
      for (Index j = 0; j < result.rows_; ++j) result(i, j) = (*this)(kept[i], kept[j]);
    }
    return result;
  }

  void mirror_lower() {
    for (Index i = 0; i < rows_; ++i) {
      for (Index j = 0; j < i; ++j) (*this)(j, i) = (*this)(i, j);
    }
  }

 private:
  Index rows_ = 0, columns_ = 0;
  UnsetStorage<double> values_;
};

}  // namespace ccgarch
