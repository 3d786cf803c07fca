#pragma once

#include <cstddef>
#include <cstdint>

#include "kernels/arithmetic.hpp"
#include "kernels/block.hpp"

namespace zturbo::kernels {

/// The widest block that `eliminate` takes for odd p, and the longest side for `eliminate_group`.
inline constexpr std::size_t max_pivot_cols = 1024;
inline constexpr std::size_t max_pivot_bits = 2560;
inline constexpr std::size_t max_pivot_group = 32;

/// The operations on blocks that are not products, for every prime.
struct RowKernels {
  /// out = a + b and out = a - b. The output may be one of the operands.
  void (*add)(const Modulus& modulus, const Block& out, const Block& a, const Block& b);
  void (*subtract)(const Modulus& modulus, const Block& out, const Block& a, const Block& b);
  /// a *= factor, for a non-zero factor.
  void (*scale)(const Modulus& modulus, const Block& a, std::uint64_t factor);
  /// row -= row[col] * pivot_row, for each of the rows. The pivot row is padded like them, and is
  /// zero outside the columns [first, end).
  void (*eliminate)(const Modulus& modulus, const Block& rows, std::size_t col,
                    const std::byte* pivot_row, std::size_t first, std::size_t end);
  /// GF(2) only: row += the sum of row[cols[g]] * pivot_rows[g], for each of the rows, with every
  /// factor read before the row changes. It takes up to max_pivot_group pivot rows.
  void (*eliminate_group)(const Block& rows, const std::size_t* cols, const Block& pivot_rows);
  /// The block has g = 64 / bits rows. Transposes each g by g square of entries, after which word
  /// j / g of row j % g holds the whole of column j.
  void (*transpose_squares)(unsigned bits, const Block& block);
};

}  // namespace zturbo::kernels
