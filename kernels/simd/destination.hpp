#pragma once

#include "kernels/product_kernel.hpp"
#include "kernels/simd/reduction.hpp"
#include "kernels/simd/register_tile.hpp"

// How the products on a register tile use a Destination.

namespace zturbo::kernels::simd {

/// visit(part, offset) for each part of the columns [first, first + cols) that lies in one piece.
/// The offset counts columns from `first`.
template <class Visit>
ZTURBO_INLINE void for_each_part(const Destination& out, std::size_t entry_bytes, std::size_t first,
                                 std::size_t cols, Visit visit) {
  const Block* piece = out.pieces;
  for (; first >= piece->cols; ++piece) first -= piece->cols;
  for (std::size_t offset = 0; offset < cols; ++piece, first = 0) {
    const std::size_t width = smaller(piece->cols - first, cols - offset);
    visit(Block{piece->row(out.first_row) + first * entry_bytes, piece->stride, out.rows, width},
          offset);
    offset += width;
  }
}

/// The lines arrive while the kernel computes. For a few, it is not worth asking.
ZTURBO_INLINE void prefetch_columns(const Destination& out, std::size_t entry_bytes,
                                    std::size_t first, std::size_t cols) {
  if (out.cols * entry_bytes <= 2 * line_bytes) return;
  for_each_part(
      out, entry_bytes, first,
      cols, [=](const Block& part, std::size_t /*offset*/) __attribute__((always_inline)) {
        for (std::size_t i = 0; i < part.rows; ++i) {
          for (std::size_t at = 0; at < part.cols * entry_bytes; at += line_bytes)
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
  for_each_part(out, sizeof(T), first, cols, [&](const Block& part, std::size_t offset) {
    for (std::size_t col = round_up(part.cols, lanes);
         col < summed_cols<Simd>(part.cols, sizeof(T)); col += lanes) {
      for (std::size_t i = 0; i < out.rows; ++i)
        store(sums + i * chunk_cols + offset + col, Vector<Simd, Sum>{});
    }
    add_sums<Simd, T>(pass, sums + offset, chunk_cols, part);
  });
}

}  // namespace zturbo::kernels::simd
