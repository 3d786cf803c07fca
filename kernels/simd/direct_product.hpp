#pragma once

#include "kernels/simd/forms.hpp"
#include "kernels/simd/reduction.hpp"
#include "kernels/simd/register_tile.hpp"

namespace zturbo::kernels::simd {

/// A register tile on the forms of one pass, whose sums are reduced straight into the output.
template <class Tile>
class DirectProduct {
  using Simd = typename Tile::Simd;
  using Operand = typename Tile::Operand;
  using Sum = typename Tile::Sum;
  using Sums = typename Tile::Sums;

  static constexpr std::size_t lanes = Tile::lanes;
  static constexpr std::size_t lane_depth = Tile::lane_depth;
  static constexpr std::size_t sliver_cols = Tile::sliver_cols;

  /// Only the entry types that can arise are compiled.
  template <class Use>
  ZTURBO_INLINE static void with_entries(const Pass& pass, Use use) {
    with_entry_type(pass.modulus.bits, [&]<class T>(T entry) {
      if constexpr (sizeof(T) <= sizeof(Operand)) use(entry);
    });
  }

  static std::size_t left_stride(const Pass& pass, std::size_t depth) {
    return Tile::left_stride(padded_cols(depth, pass.modulus.bits));
  }

  static std::size_t left_bytes(const Pass& pass, std::size_t /*rows*/, std::size_t depth) {
    return Tile::panel_rows * left_stride(pass, depth);
  }

  static std::size_t right_bytes(const Pass& /*pass*/, std::size_t depth, std::size_t cols) {
    return divide_up(cols, sliver_cols) * Tile::sliver_bytes(depth);
  }

  static void pack_left(const Pass& pass, const Block& strip, std::size_t /*first_row*/,
                        const Packed& panel) {
    const std::size_t stride = left_stride(pass, panel.cols);
    const std::size_t cols = padded_cols(panel.cols, pass.modulus.bits);
    for (std::size_t i = 0; i < strip.rows; ++i) {
      auto* __restrict const to = reinterpret_cast<Operand*>(panel.data + i * stride);
      if constexpr (sizeof(Operand) == 1) {
        __builtin_memcpy(to, strip.row(i), cols);  // The byte instructions take this side unsigned.
      } else {
        with_entries(pass, [&]<class T>(T) {
          evaluate_form(
              pass.left, pass.modulus.p, strip.row<T>(i), cols,
              [to](std::size_t j, std::int32_t value) { to[j] = static_cast<Operand>(value); });
        });
      }
    }
    const std::size_t swept_rows =
        strip.rows <= Tile::short_panel_rows ? Tile::short_panel_rows : Tile::panel_rows;
    if (strip.rows < swept_rows)
      __builtin_memset(panel.data + strip.rows * stride, 0, (swept_rows - strip.rows) * stride);
  }

  /// The lanes of one step, for `cols` columns from `first_col`.
  static void make_lanes(const Pass& pass, const Block& rows, std::size_t first_col,
                         std::size_t cols, Sum* __restrict to) {
    alignas(line_bytes) Operand forms[lane_depth][chunk_cols];
    for (std::size_t r = 0; r < lane_depth; ++r) {
      auto* __restrict const row = lane_depth == 1 ? reinterpret_cast<Operand*>(to) : forms[r];
      if (r >= rows.rows) {
        __builtin_memset(row, 0, sizeof forms[r]);
        continue;
      }
      with_entries(pass, [&]<class T>(T) {
        evaluate_form(
            pass.right, pass.modulus.p, rows.row<T>(r) + first_col, cols,
            [row](std::size_t j, std::int32_t value) { row[j] = static_cast<Operand>(value); });
      });
    }
    if constexpr (lane_depth > 1) {
      for (std::size_t j = 0; j < cols; ++j) {
        std::uint32_t lane = 0;
        ZTURBO_UNROLL
        for (std::size_t r = 0; r < lane_depth; ++r) {
          lane |= std::uint32_t{static_cast<std::make_unsigned_t<Operand>>(forms[r][j])}
                  << 8 * sizeof(Operand) * r;
        }
        to[j] = static_cast<Sum>(lane);
      }
    }
  }

  static void pack_right(const Pass& pass, const Block& strip, std::size_t first_row,
                         const Packed& block) {
    const std::size_t stride = Tile::sliver_bytes(block.rows);
    alignas(line_bytes) Sum step[chunk_cols];
    for (std::size_t first = 0; first < strip.cols; first += chunk_cols) {
      const std::size_t cols = smaller(chunk_cols, strip.cols - first);
      for (std::size_t i = 0; i < strip.rows; i += lane_depth) {
        make_lanes(pass, strip.row_range(i, strip.rows - i), first,
                   padded_cols(cols, pass.modulus.bits), step);
        std::byte* to = block.data + first / sliver_cols * stride +
                        (first_row + i) / lane_depth * Tile::step_bytes;
        for (std::size_t col = 0; col < cols; col += sliver_cols, to += stride) {
          ZTURBO_UNROLL
          for (std::size_t v = 0; v < sliver_cols / lanes; ++v) {
            store(to + v * Simd::bytes, load<Sums>(step + col + v * lanes));
          }
        }
      }
    }
  }

  static void accumulate(const Pass& pass, const Packed& left, const Packed& right,
                         const Block& out) {
    typename Tile::Sweep sweep(pass, left.data, left_stride(pass, left.cols), left.cols, out.cols);
    alignas(line_bytes) Sum sums[Tile::panel_rows * chunk_cols];
    for (std::size_t first = 0; first < out.cols; first += chunk_cols) {
      const std::size_t cols = smaller(chunk_cols, out.cols - first);
      Tile::multiply(sweep, right.data + first / sliver_cols * sweep.sliver_step, out.rows, cols,
                     sums);
      for (std::size_t col = round_up(cols, lanes); col < padded_cols(cols, pass.modulus.bits);
           col += lanes) {
        for (std::size_t i = 0; i < out.rows; ++i) store(sums + i * chunk_cols + col, Sums{});
      }
      with_entries(pass, [&]<class T>(T) {
        const Block chunk{out.data + first * sizeof(T), out.stride, out.rows, cols};
        add_sums<Simd, T>(pass, sums, chunk_cols, chunk);
      });
    }
  }

 public:
  /// `steps_per_cycle` is the rate of the tile's instruction.
  static constexpr ProductKernel kernel(const char* name, double steps_per_cycle) {
    constexpr double operand_cycles = 4.0 * sizeof(Operand) / Simd::bytes;
    return {name,
            Tile::Op::arithmetic,
            Tile::blocking,
            {1 / (steps_per_cycle * lanes * lane_depth), operand_cycles, 2 * operand_cycles,
             8.0 / lanes},
            left_bytes,
            right_bytes,
            pack_left,
            pack_right,
            accumulate};
  }
};

}  // namespace zturbo::kernels::simd
