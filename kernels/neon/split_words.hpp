#pragma once

#include "kernels/neon/simd.hpp"
#include "kernels/simd/destination.hpp"
#include "kernels/simd/montgomery.hpp"
#include "kernels/simd/reduction.hpp"
#include "kernels/simd/register_tile.hpp"

namespace zturbo::kernels::neon {

/// For 16-bit entries: a tile of bytes. Its four products an entry are faster than SMLAL's one.
///
/// A left entry a0 + 256 a1 is two bytes along k, which meet b and b' = 256 b mod p. Those are in
/// turn a low and a high byte, in slivers of their own:
///
///     a b = (a0 low(b) + a1 low(b')) + 256 (a0 high(b) + a1 high(b'))   mod p
///
/// The right block is cut into bands of columns, each with its low slivers and then its high ones.
template <class Tile>
class SplitWords {
  using Simd = typename Tile::Simd;
  using Word = std::uint16_t;

  /// The low and the high sums lie side by side in a chunk.
  static constexpr std::size_t band_cols = simd::chunk_cols / 2;
  static constexpr std::size_t band_slivers = band_cols / Tile::sliver_cols;
  static constexpr std::size_t step_rows = Tile::lane_depth / 2;
  // What Remainder needs for the smallest prime, with room for the high sums' share.
  static_assert(Tile::blocking.depth * 255 * 128 < std::size_t{256} << 20);

  /// Two signed bytes, low + 256 high, reach from -32896 to 32639, which holds every residue.
  ZTURBO_INLINE static Word signed_bytes(Word residue, Word p) {
    const auto lowered = static_cast<Word>(residue > 32639 ? residue - p : residue);
    return static_cast<Word>((lowered + 0x80) ^ 0x80);
  }

  static std::size_t half_band_bytes(std::size_t depth) {
    return band_slivers * Tile::sliver_bytes(2 * depth);
  }

  static std::size_t left_bytes(const Pass& /*pass*/, std::size_t /*rows*/, std::size_t depth) {
    return Tile::panel_rows * Tile::left_stride(2 * depth);
  }

  static std::size_t right_bytes(const Pass& /*pass*/, std::size_t depth, std::size_t cols) {
    return divide_up(cols, band_cols) * 2 * half_band_bytes(depth);
  }

  static void pack_left(const Pass& pass, const Block& from, std::size_t /*first_row*/,
                        const Packed& panel) {
    const Block strip = from;
    const Block bytes{panel.data, Tile::left_stride(2 * panel.cols), strip.rows, 2 * panel.cols};
    const auto p = static_cast<Word>(pass.modulus.p);
    for (std::size_t i = 0; i < strip.rows; ++i) {
      const Word* __restrict const row = strip.row<Word>(i);
      Word* __restrict const to = bytes.row<Word>(i);
      for (std::size_t j = 0; j < padded_cols(strip.cols, 16); ++j)
        to[j] = Tile::left_is_signed ? signed_bytes(row[j], p) : row[j];
    }
    if constexpr (!Tile::left_is_signed) Tile::rearrange_left(bytes, 0);
  }

  /// One step of a band: its low lanes, and its high ones.
  struct Step {
    std::uint8_t halves[2][band_cols][Tile::lane_depth];
  };

  ZTURBO_INLINE static void split(const Modulus& modulus, const Word* const (&rows)[step_rows],
                                  std::size_t cols, Step* __restrict step) {
    const simd::Residues<Word> field(modulus);
    const auto times_256 = field.prepare(256);
    const auto p = static_cast<Word>(modulus.p);
    for (std::size_t j = 0; j < cols; ++j) {
      ZTURBO_UNROLL
      for (std::size_t slot = 0; slot < Tile::lane_depth; ++slot) {
        const Word b = rows[slot / 2][j];
        const Word bytes = signed_bytes(slot % 2 == 0 ? b : field.multiply(b, times_256), p);
        step->halves[0][j][slot] = static_cast<std::uint8_t>(bytes);
        step->halves[1][j][slot] = static_cast<std::uint8_t>(bytes >> 8);
      }
    }
  }

  static void pack_right(const Pass& pass, const Block& from, std::size_t first_row,
                         const Packed& block) {
    static constexpr Word zeros[band_cols]{};
    const Block strip = from;
    const std::size_t stride = Tile::sliver_bytes(2 * block.rows);
    const std::size_t step_count = divide_up(strip.rows, step_rows);
    alignas(line_bytes) Step steps[strip_rows / step_rows];
    std::byte* half_band = block.data + first_row / step_rows * Tile::step_bytes;
    for (std::size_t first = 0; first < strip.cols; first += band_cols) {
      const std::size_t cols = simd::smaller(band_cols, strip.cols - first);
      for (std::size_t s = 0; s < step_count; ++s) {
        const Word* rows[step_rows];
        for (std::size_t r = 0, i = s * step_rows; r < step_rows; ++r, ++i)
          rows[r] = i < strip.rows ? strip.row<Word>(i) + first : zeros;
        split(pass.modulus, rows, padded_cols(cols, 16), steps + s);
      }
      for (std::size_t h = 0; h < 2; ++h, half_band += band_slivers * stride) {
        std::byte* to = half_band;
        for (std::size_t col = 0; col < cols; col += Tile::sliver_cols, to += stride) {
          for (std::size_t s = 0; s < step_count; ++s)
            __builtin_memcpy(to + s * Tile::step_bytes, steps[s].halves[h] + col, Tile::step_bytes);
          if constexpr (requires { &Tile::rearrange_right; }) Tile::rearrange_right(to, step_count);
        }
      }
    }
  }

  static void accumulate(const Pass& pass, const Packed& left, const Packed& right,
                         const Destination& out) {
    const simd::Remainder<Simd, std::int32_t> remainder(pass.modulus.p);
    const std::size_t half = half_band_bytes(left.cols);
    typename Tile::Sweep sweep(pass, left.data, Tile::left_stride(2 * left.cols), 2 * left.cols,
                               2 * out.cols);
    alignas(line_bytes) std::int32_t sums[Tile::panel_rows][simd::chunk_cols];
    const std::byte* band = right.data;
    for (std::size_t first = 0; first < out.cols; first += band_cols, band += 2 * half) {
      const std::size_t cols = simd::smaller(band_cols, out.cols - first);
      const std::size_t terms = out.zeros.terms(out.rows, first + cols, left.cols);
      sweep.steps = divide_up(simd::smaller(left.cols, round_up(terms, strip_rows)), step_rows);
      simd::prefetch_columns(out, 8 * sizeof(Word), first, cols);
      Tile::multiply(sweep, band, out.rows, cols, sums[0]);
      Tile::multiply(sweep, band + half, out.rows, cols, sums[0] + band_cols);
      for (std::size_t i = 0; i < out.rows; ++i) {
        for (std::size_t j = 0; j < round_up(cols, Tile::lanes); ++j)
          sums[i][j] += 256 * remainder(sums[i][band_cols + j]);
      }
      simd::add_chunk<Simd, Word>(pass, sums[0], out, first, cols);
    }
  }

 public:
  /// `steps_per_cycle` is the rate of the tile's instruction.
  static constexpr ProductKernel kernel(const char* name, double steps_per_cycle) {
    Blocking blocking = Tile::blocking;
    blocking.depth /= 2;
    blocking.block_area /= 4;
    blocking.depth_unit = step_rows;
    return {.name = name,
            .arithmetic = Arithmetic::split_words,
            .blocking = blocking,
            .cost = {4 / (steps_per_cycle * Tile::lanes * Tile::lane_depth), 0.5, 2, 3},
            .left_bytes = left_bytes,
            .right_bytes = right_bytes,
            .pack_left = pack_left,
            .pack_right = pack_right,
            .accumulate = accumulate,
            .takes_pieces = true,
            .skipping_unit = strip_rows};
  }
};

}  // namespace zturbo::kernels::neon
