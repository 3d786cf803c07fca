#pragma once

#include "kernels/lifting.hpp"
#include "kernels/simd/chinese_remainder.hpp"
#include "kernels/simd/destination.hpp"
#include "kernels/simd/register_tile.hpp"
#include "kernels/simd/small_residues.hpp"

namespace zturbo::kernels::simd {

/// For 32- and 64-bit entries: a register tile of bytes or words, once for each small modulus.
/// kernels/lifting.hpp has the mathematics.
///
/// The left operand is one of the tile's panels for each modulus. The right one is cut into bands
/// of columns, and each band holds its slivers for one modulus after another.
template <class Tile>
class LiftedProduct {
  using Simd = typename Tile::Simd;
  using Operand = typename Tile::Operand;
  using Ints = typename Tile::Sums;
  using Lanes = Vector<Simd, std::uint32_t>;
  using Small = SmallResidues<typename Tile::Op>;

  static constexpr std::size_t lanes = Tile::lanes;
  static constexpr std::size_t lane_depth = Tile::lane_depth;
  /// The sums of two moduli lie side by side in a chunk.
  static constexpr std::size_t band_cols = chunk_cols / 2;
  static_assert(band_cols % Tile::sliver_cols == 0);

  template <class Use>
  ZTURBO_INLINE static void with_entries(const Pass& pass, Use use) {
    if (pass.modulus.bits == 32) return use(std::uint32_t{});
    use(std::uint64_t{});
  }

  static std::size_t panel_bytes(std::size_t depth) {
    return Tile::panel_rows * Tile::left_stride(depth);
  }

  static std::size_t band_bytes(std::size_t depth) {
    return band_cols / Tile::sliver_cols * Tile::sliver_bytes(depth);
  }

  static std::size_t left_bytes(const Pass& pass, std::size_t /*rows*/, std::size_t depth) {
    return pass.lifting->count * panel_bytes(depth);
  }

  static std::size_t right_bytes(const Pass& pass, std::size_t depth, std::size_t cols) {
    return divide_up(cols, band_cols) * pass.lifting->count * band_bytes(depth);
  }

  template <class T>
  using Digits = typename Small::template Digits<T, band_cols>;

  /// Starts to fetch a few lines of the next strip: some columns of one of its rows.
  template <class T>
  ZTURBO_INLINE static void fetch_ahead(const Packed& packed, std::size_t row, std::size_t first,
                                        std::size_t cols) {
    const Destination* const next = packed.next_strip;
    if (next == nullptr || row >= next->rows || first >= next->cols) return;
    prefetch_columns(next->row(row), 8 * sizeof(T), first, smaller(cols, next->cols - first));
  }

  /// Past the depth it leaves anything, since the right operand is zero there.
  static void pack_left(const Pass& pass, const Block& strip, std::size_t /*first_row*/,
                        const Packed& panel) {
    const std::size_t stride = Tile::left_stride(panel.cols);
    const std::size_t steps = padded_cols(strip.cols, 32) / lane_depth;
    with_entries(pass, [&]<class T>(T) {
      const auto p = static_cast<T>(pass.modulus.p);
      Digits<T> digits{};
      for (std::size_t i = 0; i < strip.rows; ++i) {
        for (std::size_t first = 0; first < steps; first += band_cols) {
          const std::size_t count = smaller(band_cols, steps - first);
          const T* __restrict const from = strip.row<T>(i) + first * lane_depth;
          for (std::size_t s = 0; s < count; ++s) {
            ZTURBO_UNROLL
            for (std::size_t slot = 0; slot < lane_depth; ++slot)
              digits.template set<false>(slot, s, from[s * lane_depth + slot], p);
          }
          for (std::size_t s = 0; s < count; s += lanes) {
            fetch_ahead<T>(panel, i, (first + s) * lane_depth, lanes * lane_depth);
            digits.template pack<true>(*pass.lifting, s, panel.data + i * stride + 4 * (first + s),
                                       Tile::panel_rows * stride);
          }
        }
      }
    });
  }

  /// The result is always subtracted, so a pass that adds takes the negative of the entries.
  static void pack_right(const Pass& pass, const Block& strip, std::size_t first_row,
                         const Packed& block) {
    const std::size_t sliver_bytes = Tile::sliver_bytes(block.rows);
    const std::size_t step = band_bytes(block.rows);
    with_entries(pass, [&]<class T>(T) {
      const auto p = static_cast<T>(pass.modulus.p);
      static constexpr T zeros[band_cols]{};
      Digits<T> digits;
      std::byte* band = block.data;
      for (std::size_t first = 0; first < strip.cols; first += band_cols) {
        const std::size_t cols = smaller(band_cols, strip.cols - first);
        for (std::size_t i = 0; i < strip.rows; i += lane_depth) {
          for (std::size_t slot = 0; slot < lane_depth; ++slot) {
            const T* __restrict const from =
                i + slot < strip.rows ? strip.row<T>(i + slot) + first : zeros;
            if (pass.weight == 1) {
              for (std::size_t j = 0; j < padded_cols(cols, 32); ++j)
                digits.template set<true>(slot, j, from[j], p);
            } else {
              for (std::size_t j = 0; j < padded_cols(cols, 32); ++j)
                digits.template set<false>(slot, j, from[j], p);
            }
          }
          std::byte* const to = band + (first_row + i) / lane_depth * Tile::step_bytes;
          for (std::size_t j = 0; j < cols; j += lanes) {
            if (j / lanes < lane_depth) fetch_ahead<T>(block, i + j / lanes, first, cols);
            const std::size_t place =
                j / Tile::sliver_cols * sliver_bytes + j % Tile::sliver_cols * 4;
            digits.template pack<false>(*pass.lifting, j, to + place, step);
          }
        }
        band += pass.lifting->count * step;
      }
    });
  }

  static constexpr std::size_t band_vectors = band_cols / lanes;
  /// The y of a band's rows, one after another, with two moduli to a lane.
  using Pairs = Lanes[Tile::panel_rows * band_vectors];

  /// Each stage is a short loop of its own, so that the CPU overlaps the long chains of its turns.
  template <class T>
  __attribute__((noinline)) static void subtract_joined(const Pass& pass, Pairs* pairs,
                                                        const Destination& out, std::size_t first,
                                                        std::size_t cols) {
    using Join = ChineseRemainder<Simd, T>;
    const Lifting& lifting = *pass.lifting;
    const std::size_t vectors = divide_up(cols, lanes);
    const std::size_t count = out.rows * vectors;
    static_assert(Join::together == 2 && Tile::panel_rows % 2 == 0);
    for (std::size_t pair = 0; count % 2 != 0 && 2 * pair < lifting.count; ++pair)
      pairs[pair][count] = Lanes{};
    typename Join::Limbs limbs[Tile::panel_rows * band_vectors];
    for (std::size_t v = 0; v < count; v += Join::together) {
      Join::template join<fraction_bits(sizeof(Operand))>(
          lifting, pairs[0] + v, Tile::panel_rows * band_vectors, limbs + v);
    }
    for (std::size_t v = 0; v < count; ++v) Join::reduce(lifting, limbs[v]);
    const auto p = static_cast<T>(pass.modulus.p);
    for_each_part(out, 8 * sizeof(T), first, cols, [&](const Block part, std::size_t offset) {
      for (std::size_t i = 0; i < part.rows; ++i) {
        const auto* from = limbs + i * vectors + offset / lanes;
        for (std::size_t col = 0; col < part.cols; col += lanes)
          Join::subtract(*from++, p, part.row<T>(i) + col);
      }
    });
  }

  static void accumulate(const Pass& pass, const Packed& left, const Packed& right,
                         const Destination& target) {
    const Destination out = target;
    const Lifting& lifting = *pass.lifting;
    const std::size_t stride = Tile::left_stride(left.cols);
    const std::byte* band = right.data;
    alignas(line_bytes) std::int32_t sums[Tile::panel_rows][chunk_cols];
    Pairs pairs[most_small_moduli / 2];
    for (std::size_t first = 0; first < out.cols; first += band_cols) {
      const std::size_t cols = smaller(band_cols, out.cols - first);
      typename Tile::Sweep sweep(pass, left.data, stride, left.cols, cols);
      for (std::size_t m = 0; m < lifting.count; m += 2) {
        // An odd modulus out stands in for its own partner, whose weights are zero.
        const std::size_t partner = m + 1 < lifting.count ? 1 : 0;
        // The output comes from memory a row at a time, so that no request waits for a free slot.
        for (std::size_t i = m / 2; i < out.rows; i += divide_up(lifting.count, 2))
          prefetch_columns(out.row(i), pass.modulus.bits, first, cols);
        for (std::size_t h = 0; h <= partner; ++h, band += band_bytes(left.cols)) {
          multiply_nonzero_terms<Tile>(sweep, band, out, left.cols, first, cols,
                                       sums[0] + h * band_cols);
          sweep.left += Tile::panel_rows * stride;
          sweep.prefetch = sweep.left + Tile::panel_rows * stride;
        }
        const SmallModulus low = lifting.moduli[m];
        const SmallModulus high = lifting.moduli[m + partner];
        Lanes* to = pairs[m / 2];
        for (std::size_t i = 0; i < out.rows; ++i) {
          for (std::size_t v = 0; v < band_vectors; ++v) {
            if (cols < band_cols && v * lanes >= cols) break;
            const std::int32_t* const sum = sums[i] + v * lanes;
            *to++ =
                stack_words<Simd>(Small::remainder(load<Ints>(sum), low),
                                  Small::remainder(load<Ints>(sum + partner * band_cols), high));
          }
        }
      }
      with_entries(pass, [&]<class T>(T) { subtract_joined<T>(pass, pairs, out, first, cols); });
    }
  }

 public:
  /// The blocking and the costs are for one small modulus.
  static constexpr ProductKernel kernel(const char* name, double steps_per_cycle) {
    Blocking blocking = Tile::blocking;
    blocking.block_area += blocking.block_area / 2;
    const double conversion = (1.5 + 4 / steps_per_cycle) / lanes;
    return {
        .name = name,
        .arithmetic = sizeof(Operand) == 1 ? Arithmetic::lifted_bytes : Arithmetic::lifted_words,
        .blocking = blocking,
        .cost = {1 / (steps_per_cycle * lanes * lane_depth), conversion, conversion, conversion},
        .left_bytes = left_bytes,
        .right_bytes = right_bytes,
        .pack_left = pack_left,
        .pack_right = pack_right,
        .accumulate = accumulate,
        .takes_pieces = true,
        .skipping_unit = strip_rows,
        .fetches_ahead = true};
  }
};

}  // namespace zturbo::kernels::simd
