#pragma once

#include <cstddef>
#include <cstdint>

#include "kernels/arithmetic.hpp"
#include "kernels/block.hpp"

namespace zturbo::kernels {

/// The widest row that `eliminate` takes.
inline constexpr std::size_t max_pivot_cols = 1024;

/// The operations on blocks that are not products, for every prime.
struct RowKernels {
  /// a += b and a -= b.
  void (*add)(const Modulus& modulus, const Block& a, const Block& b);
  void (*subtract)(const Modulus& modulus, const Block& a, const Block& b);
  /// a *= factor, for a non-zero factor.
  void (*scale)(const Modulus& modulus, const Block& a, std::uint64_t factor);
  /// row -= row[col] * pivot_row, for each of the rows. The pivot row is padded like them, and is
  /// zero outside the columns [first, end).
  void (*eliminate)(const Modulus& modulus, const Block& rows, std::size_t col,
                    const std::byte* pivot_row, std::size_t first, std::size_t end);
  /// The block has g = 64 / bits rows. Transposes each g by g square of entries, after which word
  /// j / g of row j % g holds the whole of column j.
  void (*transpose_squares)(unsigned bits, const Block& block);
};

}  // namespace zturbo::kernels
