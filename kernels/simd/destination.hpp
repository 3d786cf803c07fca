#pragma once

#include "kernels/product_kernel.hpp"
#include "kernels/simd/reduction.hpp"
#include "kernels/simd/register_tile.hpp"

// How the products that keep their sums in registers use a Destination.

namespace zturbo::kernels::simd {

/// visit(part, offset) for each part of the columns [first, first + cols) that lies in one piece.
/// The offset counts columns from `first`, which has to start a byte.
template <class Visit>
ZTURBO_INLINE void for_each_part(const Destination& out, std::size_t entry_bits, std::size_t first,
                                 std::size_t cols, Visit visit) {
  const Block* piece = out.pieces;
  for (; first >= piece->cols; ++piece) first -= piece->cols;
  for (std::size_t offset = 0; offset < cols; ++piece, first = 0) {
    const std::size_t width = smaller(piece->cols - first, cols - offset);
    visit(Block{piece->row(out.first_row) + first * entry_bits / 8, piece->stride, out.rows, width},
          offset);
    offset += width;
  }
}

/// Asks for the columns [first, first + cols), so that they arrive while the kernel computes.
ZTURBO_INLINE void prefetch_columns(const Destination& out, std::size_t entry_bits,
                                    std::size_t first, std::size_t cols) {
  // For two lines of residues it is not worth asking, but as many of bits are a whole block.
  if (entry_bits != 1 && out.cols * entry_bits / 8 <= 2 * line_bytes) return;
  for_each_part(
      out, entry_bits, first,
      cols, [=](const Block& part, std::size_t /*offset*/) __attribute__((always_inline)) {
        for (std::size_t i = 0; i < part.rows; ++i) {
          for (std::size_t at = 0; 8 * at < part.cols * entry_bits; at += line_bytes)
            __builtin_prefetch(part.row(i) + at, 1, 2);
        }
      });
}

/// Tile::multiply for the columns [first, first + cols), without the terms that are known zeros.
template <class Tile>
ZTURBO_INLINE void multiply_nonzero_terms(typename Tile::Sweep& sweep, const std::byte* sliver,
                                          const Destination& out, std::size_t depth,
                                          std::size_t first, std::size_t cols,
                                          typename Tile::Sum* sums) {
  if (!out.zeros.any()) return Tile::multiply(sweep, sliver, out.rows, cols, sums);
  const bool varies =
      out.zeros.terms(out.rows, first + 1, depth) < out.zeros.terms(out.rows, first + cols, depth);
  const std::size_t width = varies ? Tile::sliver_cols : cols;
  for (std::size_t col = 0; col < cols; col += width, sliver += sweep.sliver_step) {
    const std::size_t terms = out.zeros.terms(out.rows, first + col + width, depth);
    sweep.steps = divide_up(smaller(depth, round_up(terms, strip_rows)), Tile::lane_depth);
    Tile::multiply(sweep, sliver, out.rows, smaller(width, cols - col), sums + col);
  }
}

/// Reduces the sums of the columns [first, first + cols) into the output, whose entries are T.
template <InstructionSet Simd, class T, class Sum>
ZTURBO_INLINE void add_chunk(const Pass& pass, Sum* sums, const Destination& out, std::size_t first,
                             std::size_t cols) {
  constexpr std::size_t lanes = Simd::bytes / sizeof(Sum);
  for_each_part(out, 8 * sizeof(T), first, cols, [&](const Block& part, std::size_t offset) {
    for (std::size_t col = round_up(part.cols, lanes);
         col < summed_cols<Simd>(part.cols, sizeof(T)); col += lanes) {
      for (std::size_t i = 0; i < out.rows; ++i)
        store(sums + i * chunk_cols + offset + col, Vector<Simd, Sum>{});
    }
    add_sums<Simd, T>(pass, sums + offset, chunk_cols, part);
  });
}

}  // namespace zturbo::kernels::simd
