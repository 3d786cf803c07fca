#pragma once

#include "kernels/product_kernel.hpp"
#include "kernels/simd/forms.hpp"
#include "kernels/simd/reduction.hpp"
#include "kernels/simd/vector.hpp"

// The product kernel for odd primes, around one multiply-add instruction.
//
// A lane holds 1 double, 2 words or 4 bytes that are consecutive in k. The left panel is row-major.
// The right block is cut into slivers a few vectors wide, each stored step after step. A step
// broadcasts one lane of each left row, and multiplies it by the sliver's next vectors.

namespace zturbo::kernels::simd {

/// `Op` names the instruction; kernels/simd/multiply_add.hpp has the candidates.
template <class Op, std::size_t tile_rows, std::size_t tile_vectors>
class RegisterTile {
  using Simd = typename Op::Simd;
  using Operand = typename Op::Operand;
  using Sum = typename Op::Sum;
  using Sums = Vector<Simd, Sum>;
  using Accumulator = typename Op::Accumulator;

  static constexpr std::size_t lanes = Simd::bytes / sizeof(Sum);
  // NOLINTNEXTLINE(bugprone-sizeof-expression): the two types are the same for doubles.
  static constexpr std::size_t lane_depth = sizeof(Sum) / sizeof(Operand);
  static constexpr std::size_t sliver_cols = tile_vectors * lanes;
  /// Sums are reduced in chunks that are both whole slivers and whole padded rows.
  static constexpr std::size_t chunk_cols = 192;
  static constexpr std::size_t short_tile_rows = 2;
  /// How far ahead the right block is fetched from the second-level cache.
  static constexpr std::size_t lookahead = 8 * tile_vectors * Simd::bytes;
  static_assert(chunk_cols % sliver_cols == 0 && tile_rows <= strip_rows);

  /// Only the entry types that can arise are compiled.
  template <class Use>
  ZTURBO_INLINE static void with_entries(const Pass& pass, Use use) {
    with_entry_type(pass.modulus.bits, [&]<class T>(T entry) {
      if constexpr (sizeof(T) <= sizeof(Operand)) use(entry);
    });
  }

  static std::size_t left_stride(std::size_t depth, unsigned bits) {
    // An odd number of lines spreads the rows over the cache.
    return padded_cols(depth, bits) * sizeof(Operand) | line_bytes;
  }

  static std::size_t sliver_bytes(std::size_t depth) {
    return divide_up(depth, lane_depth) * tile_vectors * Simd::bytes + line_bytes;
  }

  static std::size_t left_bytes(std::size_t /*rows*/, std::size_t depth, unsigned bits) {
    return tile_rows * left_stride(depth, bits);
  }

  static std::size_t right_bytes(std::size_t depth, std::size_t cols, unsigned /*bits*/) {
    return divide_up(cols, sliver_cols) * sliver_bytes(depth);
  }

  static void pack_left(const Pass& pass, const Block& strip, std::size_t /*first_row*/,
                        const Packed& panel) {
    const std::size_t stride = left_stride(panel.cols, pass.modulus.bits);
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
    const std::size_t swept_rows = strip.rows <= short_tile_rows ? short_tile_rows : tile_rows;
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
    constexpr std::size_t step_bytes = tile_vectors * Simd::bytes;
    const std::size_t stride = sliver_bytes(block.rows);
    alignas(line_bytes) Sum step[chunk_cols];
    for (std::size_t first = 0; first < strip.cols; first += chunk_cols) {
      const std::size_t cols = smaller(chunk_cols, strip.cols - first);
      for (std::size_t i = 0; i < strip.rows; i += lane_depth) {
        make_lanes(pass, strip.row_range(i, strip.rows - i), first,
                   padded_cols(cols, pass.modulus.bits), step);
        std::byte* to =
            block.data + first / sliver_cols * stride + (first_row + i) / lane_depth * step_bytes;
        for (std::size_t col = 0; col < cols; col += sliver_cols, to += stride) {
          ZTURBO_UNROLL
          for (std::size_t v = 0; v < tile_vectors; ++v) {
            store(to + v * Simd::bytes, load<Sums>(step + col + v * lanes));
          }
        }
      }
    }
  }

  struct Sweep {
    Op op;
    const std::byte* left;
    std::size_t left_stride;
    std::size_t steps;
    std::size_t run_steps;
    /// The next panel follows this one in memory, and is fetched a few bytes at each step.
    const std::byte* prefetch;
    std::size_t prefetch_step;
  };

  template <std::size_t rows, std::size_t vectors>
  __attribute__((noinline)) static void multiply_tile(const Sweep& sweep, const std::byte* right,
                                                      Sum* sums) {
    Accumulator tile[rows][vectors] = {};
    const auto for_tile = [&](auto visit) __attribute__((always_inline)) {
      ZTURBO_UNROLL
      for (std::size_t r = 0; r < rows; ++r) {
        ZTURBO_UNROLL
        for (std::size_t v = 0; v < vectors; ++v) {
          visit(tile[r][v], *reinterpret_cast<Sums*>(sums + r * chunk_cols + v * lanes));
        }
      }
    };
    if constexpr (Op::spills) for_tile([](Accumulator&, Sums& sum) { sum = Sums{}; });
    const std::byte* left = sweep.left;
    const std::byte* prefetch = sweep.prefetch;
    const std::size_t stride = sweep.left_stride;
    for (std::size_t remaining = sweep.steps;;) {
      std::size_t run = Op::has_relief ? smaller(remaining, sweep.run_steps) : remaining;
      remaining -= run;
      do {
        Sums columns[vectors];
        ZTURBO_UNROLL
        for (std::size_t v = 0; v < vectors; ++v) {
          columns[v] = load<Sums>(right + v * Simd::bytes);
          if (v * Simd::bytes % line_bytes == 0)
            __builtin_prefetch(right + v * Simd::bytes + lookahead);
        }
        ZTURBO_UNROLL
        for (std::size_t r = 0; r < rows; ++r) {
          const Sums lane = load<Sum>(left + r * stride) - Sums{};
          ZTURBO_UNROLL
          for (std::size_t v = 0; v < vectors; ++v)
            tile[r][v] = Op::step(tile[r][v], lane, columns[v]);
        }
        __builtin_prefetch(prefetch, 0, 2);
        prefetch += sweep.prefetch_step;
        left += sizeof(Sum);
        right += tile_vectors * Simd::bytes;
      } while (--run != 0);
      if (remaining == 0) break;
      if constexpr (Op::has_relief) {
        for_tile([op = sweep.op](Accumulator& held, Sums& sum) { op.relieve(held, sum); });
      }
    }
    for_tile([](Accumulator& held, Sums& sum) { Op::finish(held, sum); });
  }

  /// Runs the smallest tile that covers `rows` by `cols`.
  template <std::size_t vectors = tile_vectors>
  static void multiply_sliver(const Sweep& sweep, const std::byte* right, std::size_t rows,
                              std::size_t cols, Sum* sums) {
    if constexpr (vectors > 1) {
      if (cols <= (vectors - 1) * lanes) {
        return multiply_sliver<vectors - 1>(sweep, right, rows, cols, sums);
      }
    }
    if (rows <= short_tile_rows) return multiply_tile<short_tile_rows, vectors>(sweep, right, sums);
    multiply_tile<tile_rows, vectors>(sweep, right, sums);
  }

  static void accumulate(const Pass& pass, const Packed& left, const Packed& right,
                         const Block& out) {
    const std::size_t steps = divide_up(left.cols, lane_depth);
    const std::size_t panel_bytes = left_bytes(left.rows, left.cols, pass.modulus.bits);
    Sweep sweep{Op(pass.modulus.p),
                left.data,
                left_stride(left.cols, pass.modulus.bits),
                steps,
                pass.run / lane_depth,
                left.data + panel_bytes,
                divide_up(panel_bytes, steps * divide_up(out.cols, sliver_cols))};
    const std::byte* sliver = right.data;
    alignas(line_bytes) Sum sums[tile_rows * chunk_cols];
    for (std::size_t first = 0; first < out.cols; first += chunk_cols) {
      const std::size_t cols = smaller(chunk_cols, out.cols - first);
      for (std::size_t col = 0; col < cols; col += sliver_cols) {
        multiply_sliver(sweep, sliver, out.rows, cols - col, sums + col);
        sliver += sliver_bytes(left.cols);
        sweep.prefetch += steps * sweep.prefetch_step;
      }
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
  /// `steps_per_cycle` is the rate of Op::step.
  static constexpr ProductKernel kernel(const char* name, double steps_per_cycle) {
    constexpr std::size_t block_bytes = Simd::bytes == 64 ? 384 << 10 : 288 << 10;
    constexpr std::size_t steps = Simd::bytes == 64 ? 512 : 384;
    constexpr double operand_cycles = 4.0 * sizeof(Operand) / Simd::bytes;
    return {name,
            Op::arithmetic,
            {tile_rows, steps * lane_depth, block_bytes / sizeof(Operand), short_tile_rows, lanes,
             lane_depth},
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
