#pragma once

#include <cstddef>
#include <vector>

#include "zturbo/matrix.hpp"

namespace zturbo {

/// The factors of an m by n matrix A of rank r. In NumPy's terms, A[:, col_permutation] == T @ U.
struct Factors {
  /// m by r. T[row_permutation] is unit lower trapezoidal.
  Matrix t;
  /// r by n, upper trapezoidal with a non-zero diagonal.
  Matrix u;
  std::vector<std::size_t> row_permutation;
  std::vector<std::size_t> col_permutation;
};

}  // namespace zturbo
