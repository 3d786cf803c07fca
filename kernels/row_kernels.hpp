#pragma once

#include <cstddef>
#include <cstdint>

#include "kernels/arithmetic.hpp"
#include "kernels/block.hpp"

namespace zturbo::kernels {

/// out = a + b, or a - b. The output may be one of the operands.
using AddRows = void(const Modulus& modulus, const Block& out, const Block& a, const Block& b);

/// A large product over GF(3) runs on matrices whose 32-bit entries are 4 by 4 blocks: bits 2r and
/// 2r + 1 of byte c hold row r and column c. That is a quarter of the memory, and a product of such
/// matrices can be cut anywhere, like any other.
inline constexpr std::size_t trit_block_side = 4;

struct TritBlockKernels {
  /// Between bytes and the blocks that cover them. Blocks are filled up with zeros.
  void (*pack)(const Block& bytes, const Block& blocks);
  void (*unpack)(const Block& blocks, const Block& bytes);
  AddRows* add;
  AddRows* subtract;
};

/// For an odd prime, the most pivots of a block that is factored or inverted directly. The sums of
/// more terms would not be exact.
ZTURBO_INLINE constexpr std::size_t most_direct_pivots(unsigned bits) {
  return bits == 32 ? 96 : bits == 16 ? 240 : 512;
}

/// The working memory for factoring or inverting a block.
ZTURBO_INLINE constexpr std::size_t elimination_bytes(std::size_t rows, std::size_t cols,
                                                      unsigned bits) {
  if (bits == 1) return 16 * round_up(rows, 64) + 64 * padded_bytes(cols, 1);
  return 8 * ((rows < cols ? rows : cols) + 2) * (round_up(rows, 64) + round_up(cols, 64) + 32);
}

/// The operations on blocks that are not products, for every prime.
struct RowKernels {
  AddRows* add;
  AddRows* subtract;
  /// a *= factor, for a non-zero factor.
  void (*scale)(const Modulus& modulus, const Block& a, std::uint64_t factor);
  /// Factors a block in place and returns its rank. The pivots reveal the rank profiles. `rows` and
  /// `cols` receive the order of all rows and columns, pivots first. Over GF(2) the rows are put in
  /// that order and the columns are not, and for an odd prime it is the other way round.
  std::size_t (*factor)(const Modulus& modulus, const Block& block, std::byte* work,
                        std::size_t* rows, std::size_t* cols);
  /// Inverts the upper triangle of a square, or the lower one with ones on its diagonal.
  void (*invert)(const Modulus& modulus, bool is_upper, const Block& square, const Block& inverse,
                 std::byte* work);
  /// The block has g = 64 / bits rows. Transposes each g by g square of entries, after which word
  /// j / g of row j % g holds the whole of column j.
  void (*transpose_squares)(unsigned bits, const Block& block);
  TritBlockKernels trit_blocks;
};

}  // namespace zturbo::kernels
