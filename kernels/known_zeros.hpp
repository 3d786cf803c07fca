#pragma once

#include <cstddef>

#include "kernels/block.hpp"

namespace zturbo::kernels {

/// Where a triangular operand is zero, as a hint that lets a kernel skip terms: left(i, k) for
/// k >= i + `left`, and right(k, j) for k >= j + `right`. By default nothing is known.
struct KnownZeros {
  static constexpr std::ptrdiff_t far = std::ptrdiff_t{1} << 60;

  /// The same for a part of the product that starts at (i, j, k).
  [[nodiscard]] ZTURBO_INLINE KnownZeros at(std::size_t i, std::size_t j, std::size_t k) const {
    return {left + static_cast<std::ptrdiff_t>(i - k), right + static_cast<std::ptrdiff_t>(j - k)};
  }

  /// How many terms, from k = 0 on, the first rows and columns of the output need: at least one.
  [[nodiscard]] ZTURBO_INLINE std::size_t terms(std::size_t rows, std::size_t cols,
                                                std::size_t depth) const {
    const std::ptrdiff_t end = end_of_terms(rows, cols);
    return end < 1 ? 1 : static_cast<std::size_t>(end) < depth ? end : depth;
  }

  [[nodiscard]] ZTURBO_INLINE bool leave_no_term(std::size_t rows, std::size_t cols) const {
    return end_of_terms(rows, cols) < 1;
  }

  /// How many rows, or columns, of the output need no term from k on.
  [[nodiscard]] ZTURBO_INLINE std::size_t rows_done_by(std::size_t k) const {
    const std::ptrdiff_t rows = 1 - at(0, 0, k).left;
    return rows < 0 ? 0 : rows;
  }

  [[nodiscard]] ZTURBO_INLINE std::size_t cols_done_by(std::size_t k) const {
    const std::ptrdiff_t cols = 1 - at(0, 0, k).right;
    return cols < 0 ? 0 : cols;
  }

  [[nodiscard]] ZTURBO_INLINE bool any() const { return left < far / 2 || right < far / 2; }

  std::ptrdiff_t left = far;
  std::ptrdiff_t right = far;

 private:
  [[nodiscard]] ZTURBO_INLINE std::ptrdiff_t end_of_terms(std::size_t rows,
                                                          std::size_t cols) const {
    const KnownZeros last = at(rows - 1, cols - 1, 0);
    return last.left < last.right ? last.left : last.right;
  }
};

inline constexpr KnownZeros left_is_lower{.left = 1};
inline constexpr KnownZeros right_is_upper{.right = 1};

}  // namespace zturbo::kernels
