#include "tests/support/reference.hpp"

#include <algorithm>

namespace reference {
namespace {

__extension__ using Wide = unsigned __int128;

Entry reduce(Wide x, Entry p) {
  return x >> 64 == 0 ? static_cast<Entry>(x) % p : static_cast<Entry>(x % p);
}

/// By Fermat's little theorem.
Entry invert(Entry a, Entry p) {
  Entry result = 1;
  for (int bit = 63; bit >= 0; --bit) {
    result = multiply(result, result, p);
    if (((p - 2) >> bit & 1) != 0) result = multiply(result, a, p);
  }
  return result;
}

}  // namespace

Entry add(Entry a, Entry b, Entry p) {
  const Wide sum = Wide{a} + b;
  return static_cast<Entry>(sum >= p ? sum - p : sum);
}

Entry subtract(Entry a, Entry b, Entry p) { return add(a, p - b, p); }
Entry multiply(Entry a, Entry b, Entry p) { return p == 2 ? a & b : reduce(Wide{a} * b, p); }

Dense multiply(const Dense& a, const Dense& b) {
  const Dense columns = transpose(b);
  const Entry word = reduce(Wide{1} << 64, a.p);
  Dense product(a.p, a.rows, b.cols);
  for (std::size_t i = 0; i < a.rows; ++i) {
    for (std::size_t j = 0; j < b.cols; ++j) {
      Wide low = 0;
      Wide high = 0;
      for (std::size_t k = 0; k < a.cols; ++k) {
        const Wide term = Wide{a.at(i, k)} * columns.at(j, k);
        low += static_cast<Entry>(term);
        high += term >> 64;
      }
      product.at(i, j) =
          add(reduce(low, a.p), high == 0 ? 0 : multiply(reduce(high, a.p), word, a.p), a.p);
    }
  }
  return product;
}

Dense transpose(const Dense& a) {
  Dense result(a.p, a.cols, a.rows);
  for (std::size_t i = 0; i < a.rows; ++i) {
    for (std::size_t j = 0; j < a.cols; ++j) result.at(j, i) = a.at(i, j);
  }
  return result;
}

Dense identity(Entry p, std::size_t size) {
  Dense result(p, size, size);
  for (std::size_t i = 0; i < size; ++i) result.at(i, i) = 1;
  return result;
}

Dense select_rows(const Dense& a, const Indices& order) {
  Dense result(a.p, order.size(), a.cols);
  for (std::size_t i = 0; i < order.size(); ++i) {
    for (std::size_t j = 0; j < a.cols; ++j) result.at(i, j) = a.at(order[i], j);
  }
  return result;
}

Echelon gauss_jordan(Dense a) {
  const Entry p = a.p;
  Indices pivot_cols;
  Entry determinant = 1;
  for (std::size_t col = 0; col < a.cols; ++col) {
    const std::size_t top = pivot_cols.size();
    std::size_t row = top;
    while (row < a.rows && a.at(row, col) == 0) ++row;
    if (row == a.rows) {
      determinant = 0;
      continue;
    }
    for (std::size_t j = col; j < a.cols; ++j) std::swap(a.at(row, j), a.at(top, j));
    determinant = multiply(determinant, row == top ? a.at(top, col) : p - a.at(top, col), p);
    const Entry inverse = invert(a.at(top, col), p);
    for (std::size_t j = col; j < a.cols; ++j) a.at(top, j) = multiply(a.at(top, j), inverse, p);
    for (std::size_t i = 0; i < a.rows; ++i) {
      const Entry factor = a.at(i, col);
      if (i == top || factor == 0) continue;
      for (std::size_t j = col; j < a.cols; ++j) {
        a.at(i, j) = subtract(a.at(i, j), multiply(factor, a.at(top, j), p), p);
      }
    }
    pivot_cols.push_back(col);
  }
  return {std::move(a), pivot_cols, determinant};
}

Dense nullspace(const Dense& a) {
  const Echelon echelon = gauss_jordan(a);
  const Indices& pivots = echelon.pivot_cols;
  Dense basis(a.p, a.cols - pivots.size(), a.cols);
  for (std::size_t col = 0, row = 0; col < a.cols; ++col) {
    if (std::binary_search(pivots.begin(), pivots.end(), col)) continue;
    basis.at(row, col) = 1;
    for (std::size_t i = 0; i < pivots.size(); ++i) {
      basis.at(row, pivots[i]) = subtract(0, echelon.rref.at(i, col), a.p);
    }
    ++row;
  }
  return basis;
}

std::optional<Dense> solve(const Dense& a, const Dense& b) {
  Dense both(a.p, a.rows, a.cols + b.cols);
  for (std::size_t i = 0; i < a.rows; ++i) {
    for (std::size_t j = 0; j < both.cols; ++j)
      both.at(i, j) = j < a.cols ? a.at(i, j) : b.at(i, j - a.cols);
  }
  const Echelon echelon = gauss_jordan(both);
  Dense x(a.p, a.cols, b.cols);
  for (std::size_t i = 0; i < echelon.pivot_cols.size(); ++i) {
    if (echelon.pivot_cols[i] >= a.cols) return std::nullopt;
    for (std::size_t j = 0; j < b.cols; ++j)
      x.at(echelon.pivot_cols[i], j) = echelon.rref.at(i, a.cols + j);
  }
  return x;
}

}  // namespace reference
