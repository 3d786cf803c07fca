#pragma once

#include <cstddef>
#include <cstdint>

#include "kernels/arithmetic.hpp"
#include "kernels/block.hpp"
#include "kernels/cutting.hpp"
#include "kernels/known_zeros.hpp"

// The contract between the tuned multiply and its kernels. docs/kernels.md explains it.

namespace zturbo::kernels {

/// The small integer that stands for a residue in one pass. The residue is centred on zero and
/// written in `digits` signed digits of `digit_bits` bits, the top one taking what is left; the
/// form is low * d0 + middle * d1 + top * d2. With two digits there is no d1.
struct Form {
  unsigned digits = 1;
  unsigned digit_bits = 0;
  int low = 0;
  int middle = 0;
  int top = 1;
};

struct Lifting;

/// One exact integer product: out += weight * form(left) * form(right) mod p.
/// A product over GF(p) is the sum of one to five passes.
struct Pass {
  Modulus modulus;
  Form left;
  Form right;
  std::uint64_t weight = 1;
  /// The weight, centred on zero, over p: the nearest double, and that one's error.
  double weight_over_p[2] = {};
  /// The longest k that one call of `accumulate` may take.
  std::size_t depth = 0;
  /// The longest k between two reliefs of the accumulators.
  std::size_t run = 0;
  /// For a lifted kernel, its small moduli. The plan owns them.
  const Lifting* lifting = nullptr;
};

enum class Arithmetic {
  bits,           ///< GF(2) only.
  trits,          ///< GF(3) only, as matrices of 4 by 4 blocks.
  residues,       ///< Any odd p, in sums that are wide enough for a whole block.
  bytes,          ///< Unsigned by signed 8-bit products in 32-bit sums.
  short_bytes,    ///< The same in 16-bit sums, which are relieved by spilling to 32-bit ones.
  words,          ///< Signed 16-bit products in 32-bit sums.
  wrapped_words,  ///< The same in sums that wrap, with a product of bytes to count the wraps.
  split_words,    ///< 16-bit entries as two bytes each, in sums that are wide enough for a block.
  doubles,        ///< Sums that are exact up to 2^53, and relieved by reducing them mod p.
  lifted_bytes,   ///< Byte products modulo several small moduli, and the Chinese remainder theorem.
  lifted_words,   ///< The same with words.
};

/// The most that a kernel takes at once. A plan scales it to its prime.
struct Blocking {
  std::size_t panel_rows;  ///< Rows of a packed left panel.
  std::size_t depth;       ///< Columns of that panel, and rows of a packed right block.
  std::size_t block_area;  ///< Entries of the right block.
  /// Blocks are cut at multiples of these powers of two, and a part of one costs as much as the
  /// whole.
  std::size_t row_unit;
  std::size_t col_unit;
  std::size_t depth_unit;
};

/// Rough cycle counts. They only rank the kernels for a shape, and place Strassen's cut-off.
struct Cost {
  double multiply_add;
  double left_entry;
  double right_entry;
  double out_entry;
};

/// Operands reach the packing functions in strips of this many rows; the last may be shorter.
inline constexpr std::size_t strip_rows = 16;

struct Destination;

/// A packed operand of `rows` by `cols` entries.
struct Packed {
  std::byte* data;
  std::size_t rows;
  std::size_t cols;
  /// While it is being packed, where the next strip lies in its tiles, if that is known.
  const Destination* next_strip = nullptr;
};

/// The size and the form of an operand that a kernel takes as it is: row-major and padded.
std::size_t plain_bytes(const Pass& pass, std::size_t rows, std::size_t cols);

ZTURBO_INLINE Block plain_block(const Packed& packed, unsigned entry_bits) {
  return {packed.data, padded_bytes(packed.cols, entry_bits), packed.rows, packed.cols};
}

/// The output of one panel and one block, where it lies in a matrix's tiles.
struct Destination {
  /// All of it, for a kernel that takes only one piece.
  [[nodiscard]] ZTURBO_INLINE Block block() const { return pieces[0].row_range(first_row, rows); }

  [[nodiscard]] ZTURBO_INLINE Destination row_range(std::size_t first, std::size_t count) const {
    return {pieces, first_row + first, count, cols, zeros.at(first, 0, 0)};
  }

  [[nodiscard]] ZTURBO_INLINE Destination row(std::size_t i) const { return row_range(i, 1); }

  /// Side by side. Each but the last is whole lines wide.
  const Block* pieces;
  /// Within each piece.
  std::size_t first_row;
  std::size_t rows;
  std::size_t cols;
  KnownZeros zeros = {};
};

struct ProductKernel {
  using Size = std::size_t(const Pass& pass, std::size_t rows, std::size_t cols);
  /// Stores `strip` as the rows from `first_row` on.
  using Pack = void(const Pass& pass, const Block& strip, std::size_t first_row, const Packed& to);

  const char* name;
  Arithmetic arithmetic;
  Blocking blocking;
  Cost cost;
  Size* left_bytes;
  Size* right_bytes;
  /// Null for an operand that is plain.
  Pack* pack_left;
  Pack* pack_right;
  /// out += weight * left * right mod p. It may leave anything in the padding of `out`.
  void (*accumulate)(const Pass& pass, const Packed& left, const Packed& right,
                     const Destination& out);
  Cutting cutting = residue_cutting;
  /// Otherwise an output that spans tiles is copied to one piece.
  bool takes_pieces = false;
  /// The known zeros are skipped in squares of this side, or for 0 not at all.
  std::size_t skipping_unit = 0;
  /// Whether it fetches Packed::next_strip while it packs.
  bool fetches_ahead = false;
};

}  // namespace zturbo::kernels
