#pragma once

#include "kernels/simd/destination.hpp"
#include "kernels/simd/forms.hpp"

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

  /// Calls use(a zero of the entries' type, the form as a function).
  template <class Use>
  ZTURBO_INLINE static void with_operands(const Pass& pass, const Form& form, Use use) {
    with_entries(pass, [&]<class T>(T entry) {
      with_form<T>(form, pass.modulus.p, [&](auto evaluate) {
        use(entry, [evaluate](T residue) {
          return static_cast<Operand>(static_cast<std::int32_t>(evaluate(residue)));
        });
      });
    });
  }

  static void pack_left(const Pass& pass, const Block& from, std::size_t /*first_row*/,
                        const Packed& panel) {
    const Block strip = from;
    std::byte* const first_row = panel.data;
    const std::size_t stride = left_stride(pass, panel.cols);
    with_operands(pass, pass.left, [=]<class T>(T, const auto evaluate) {
      const std::size_t cols = padded_cols(strip.cols, 8 * sizeof(T));
      for (std::size_t i = 0; i < strip.rows; ++i) {
        auto* __restrict const to = reinterpret_cast<Operand*>(first_row + i * stride);
        const T* __restrict const row = strip.row<T>(i);
        // The byte instructions take this side unsigned.
        for (std::size_t j = 0; j < cols; ++j)
          to[j] = sizeof(Operand) == 1 ? static_cast<Operand>(row[j]) : evaluate(row[j]);
      }
    });
    const std::size_t swept_rows =
        strip.rows <= Tile::short_panel_rows ? Tile::short_panel_rows : Tile::panel_rows;
    if (strip.rows < swept_rows)
      __builtin_memset(panel.data + strip.rows * stride, 0, (swept_rows - strip.rows) * stride);
  }

  template <class T, class Evaluate>
  ZTURBO_INLINE static void interleave(const T* const (&rows)[lane_depth], std::size_t cols,
                                       const Evaluate evaluate, Operand* __restrict to) {
    for (std::size_t j = 0; j < cols; ++j) {
      ZTURBO_UNROLL
      for (std::size_t r = 0; r < lane_depth; ++r) to[j * lane_depth + r] = evaluate(rows[r][j]);
    }
  }

  static void pack_right(const Pass& pass, const Block& from, std::size_t first_row,
                         const Packed& block) {
    const Block strip = from;
    const std::size_t stride = Tile::sliver_bytes(block.rows);
    std::byte* const first_step = block.data + first_row / lane_depth * Tile::step_bytes;
    with_operands(pass, pass.right, [=]<class T>(T, auto evaluate) {
      // All the lanes of a chunk are made before any is moved, so that no load waits for a store.
      alignas(line_bytes) Operand steps[strip_rows / lane_depth][chunk_cols * lane_depth];
      alignas(line_bytes) static constexpr T zeros[chunk_cols]{};
      const std::size_t step_count = divide_up(strip.rows, lane_depth);
      for (std::size_t first = 0; first < strip.cols; first += chunk_cols) {
        const std::size_t cols = smaller(chunk_cols, strip.cols - first);
        for (std::size_t s = 0; s < step_count; ++s) {
          const T* rows[lane_depth];
          for (std::size_t r = 0, i = s * lane_depth; r < lane_depth; ++r, ++i)
            rows[r] = i < strip.rows ? strip.row<T>(i) + first : zeros;
          interleave(rows, padded_cols(cols, 8 * sizeof(T)), evaluate, steps[s]);
        }
        for (std::size_t col = 0; col < cols; col += sliver_cols) {
          auto* to = reinterpret_cast<Sums*>(first_step + (first + col) / sliver_cols * stride);
          for (std::size_t s = 0; s < step_count; ++s) {
            ZTURBO_UNROLL
            for (std::size_t j = 0; j < sliver_cols; j += lanes)
              *to++ = load<Sums>(steps[s] + (col + j) * lane_depth);
          }
        }
      }
    });
  }

  static void accumulate(const Pass& pass, const Packed& left, const Packed& right,
                         const Destination& out) {
    typename Tile::Sweep sweep(pass, left.data, left_stride(pass, left.cols), left.cols, out.cols);
    alignas(line_bytes) Sum sums[Tile::panel_rows * chunk_cols];
    for (std::size_t first = 0; first < out.cols; first += chunk_cols) {
      const std::size_t cols = smaller(chunk_cols, out.cols - first);
      prefetch_columns(out, pass.modulus.bits, first, cols);
      multiply_nonzero_terms<Tile>(sweep, right.data + first / sliver_cols * sweep.sliver_step, out,
                                   left.cols, first, cols, sums);
      with_entries(pass, [&]<class T>(T) { add_chunk<Simd, T>(pass, sums, out, first, cols); });
    }
  }

 public:
  /// `steps_per_cycle` is the rate of the tile's instruction.
  static constexpr ProductKernel kernel(const char* name, double steps_per_cycle) {
    constexpr double operand_cycles = 4.0 * sizeof(Operand) / Simd::bytes;
    return {.name = name,
            .arithmetic = Tile::Op::arithmetic,
            .blocking = Tile::blocking,
            .cost = {1 / (steps_per_cycle * lanes * lane_depth), operand_cycles, 2 * operand_cycles,
                     8.0 / lanes},
            .left_bytes = left_bytes,
            .right_bytes = right_bytes,
            .pack_left = pack_left,
            .pack_right = pack_right,
            .accumulate = accumulate,
            .takes_pieces = true,
            .skipping_unit = strip_rows};
  }
};

}  // namespace zturbo::kernels::simd
