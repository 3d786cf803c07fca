#pragma once

#include "kernels/simd/destination.hpp"

namespace zturbo::kernels::simd {

/// GF(2) on vgf2p8affineqb, which multiplies each byte of a vector by an 8 by 8 bit matrix.
///
/// A vector holds the same byte of many rows, of the left operand or of the output. The matrix is a
/// block of the right operand, broadcast. A step covers 16 bits of k, so that one three-way XOR
/// adds two products.
template <InstructionSet Simd>
class AffineProduct {
  using Bits = Vector<Simd, long long>;
  using Lane = VectorOf<long long, 16>::type;

  static constexpr std::size_t vector_rows = Simd::bytes;
  static constexpr std::size_t tile_vectors = 2;
  /// The sums take half of the registers.
  static constexpr std::size_t tile_bytes = Simd::registers / 2 / tile_vectors;
  static constexpr std::size_t tiles_of_a_lane = sizeof(Lane) / tile_bytes;
  static constexpr std::size_t panel_rows = vector_rows * tile_vectors;
  static constexpr std::size_t step_bytes = tile_bytes * sizeof(Lane);
  static_assert(strip_rows == 16);

  /// Transposes the 16 by 16 bytes that lie in the same 128-bit lane of each vector.
  ZTURBO_INLINE static void transpose_lanes(Bits (&vectors)[16]) {
    ZTURBO_UNROLL
    for (int round = 0; round < 4; ++round) {
      Bits mixed[16];
      ZTURBO_UNROLL
      for (std::size_t v = 0; v < 8; ++v) {
        mixed[2 * v] = Simd::zip_low(vectors[v], vectors[v + 8]);
        mixed[2 * v + 1] = Simd::zip_high(vectors[v], vectors[v + 8]);
      }
      ZTURBO_UNROLL
      for (std::size_t v = 0; v < 16; ++v) vectors[v] = mixed[v];
    }
  }

  /// visit(l, lane l of the vector).
  template <class Visit>
  ZTURBO_INLINE static void for_each_lane(Bits vector, Visit visit) {
    visit(0, __builtin_shufflevector(vector, vector, 0, 1));
    visit(1, __builtin_shufflevector(vector, vector, 2, 3));
    if constexpr (Simd::bytes == 64) {
      visit(2, __builtin_shufflevector(vector, vector, 4, 5));
      visit(3, __builtin_shufflevector(vector, vector, 6, 7));
    }
  }

  /// visit(b, byte b of each row of the strip), where row r lands at position r ^ flip.
  template <std::size_t flip, class Finish, class Visit>
  ZTURBO_INLINE static void for_each_byte_column(const Block strip, const Destination* next_strip,
                                                 Finish finish, Visit visit) {
    for (std::size_t part = 0; part < divide_up(strip.cols, 8 * Simd::bytes); ++part) {
      if (next_strip != nullptr && part * Simd::bytes % line_bytes == 0)
        prefetch_columns(*next_strip, 1, 8 * part * Simd::bytes, 1);
      Bits vectors[16];
      ZTURBO_UNROLL
      for (std::size_t r = 0; r < 16; ++r) {
        vectors[r ^ flip] = r < strip.rows ? strip.row<Bits>(r)[part] : Bits{};
      }
      transpose_lanes(vectors);
      ZTURBO_UNROLL
      for (std::size_t v = 0; v < 16; ++v) {
        for_each_lane(finish(vectors[v]), [&](std::size_t l, Lane bytes) {
          visit(Simd::bytes * part + 16 * l + v, bytes);
        });
      }
    }
  }

  static std::size_t panel_bytes(std::size_t depth) { return padded_bytes(depth, 1) * panel_rows; }

  static std::size_t left_bytes(const Pass& /*pass*/, std::size_t /*rows*/, std::size_t depth) {
    return panel_bytes(depth);
  }

  static std::size_t sliver_bytes(std::size_t depth) {
    return divide_up(depth, 16) * step_bytes + line_bytes;
  }

  static std::size_t right_bytes(const Pass& /*pass*/, std::size_t depth, std::size_t cols) {
    return padded_bytes(cols, 1) / tile_bytes * sliver_bytes(depth);
  }

  static void pack_left(const Pass& /*pass*/, const Block& strip, std::size_t first_row,
                        const Packed& panel) {
    for_each_byte_column<0>(
        strip, panel.next_strip, [](Bits bytes) { return bytes; },
        [to = panel.data + first_row](std::size_t b, Lane bytes) {
          store(to + b * panel_rows, bytes);
        });
  }

  static void pack_right(const Pass& /*pass*/, const Block& strip, std::size_t first_row,
                         const Packed& block) {
    // The instruction wants column j of a block in byte 7 - j. Applying a block whose rows are
    // reversed to the reversed identity gives just that.
    const Bits reversed_identity = Bits{} + 0x0102040810204080;
    std::byte* const to = block.data + first_row / 16 * step_bytes;
    for_each_byte_column<7>(
        strip, block.next_strip,
        [=](Bits blocks) -> Bits { return Simd::affine(reversed_identity, blocks); },
        [to, stride = sliver_bytes(block.rows)](std::size_t b, Lane blocks) {
          store(to + b / tile_bytes * stride + b % tile_bytes * sizeof(Lane), blocks);
        });
  }

  ZTURBO_INLINE static Bits broadcast_block(const std::byte* block) {
    Bits matrix = Bits{} + load<long long>(block);
    pin(matrix);  // One broadcast serves every vector of the tile.
    return matrix;
  }

  /// sums[v][first + b] = byte b of the product, for the rows of vector v.
  template <std::size_t vectors>
  __attribute__((noinline)) static void multiply_tile(const Bits* left, const std::byte* right,
                                                      std::size_t steps, Bits (*sums)[16],
                                                      std::size_t first) {
    Bits tile[vectors][tile_bytes] = {};
    do {
      ZTURBO_UNROLL
      for (std::size_t b = 0; b < tile_bytes; ++b) {
        const Bits upper = broadcast_block(right + b * sizeof(Lane));
        const Bits lower = broadcast_block(right + b * sizeof(Lane) + 8);
        ZTURBO_UNROLL
        for (std::size_t v = 0; v < vectors; ++v) {
          tile[v][b] = Simd::xor3(tile[v][b], Simd::affine(left[v], upper),
                                  Simd::affine(left[tile_vectors + v], lower));
        }
      }
      left += 2 * tile_vectors;
      right += step_bytes;
    } while (--steps != 0);
    ZTURBO_UNROLL
    for (std::size_t v = 0; v < vectors; ++v) {
      ZTURBO_UNROLL
      for (std::size_t b = 0; b < tile_bytes; ++b) sums[v][first + b] = tile[v][b];
    }
  }

  /// Each tile of a panel asks for a share of what is needed soon: the first few for the output,
  /// and all of them for the next panel, which follows this one in memory.
  ZTURBO_INLINE static void fetch_ahead(const Packed& left, const Destination& out,
                                        std::size_t tile, std::size_t share_bytes) {
    constexpr std::size_t share_rows = panel_rows / tiles_of_a_lane;
    if (const std::size_t row = tile * share_rows; row < out.rows)
      prefetch_columns(out.row_range(row, smaller(share_rows, out.rows - row)), 1, 0, out.cols);
    const std::byte* const share = left.data + panel_bytes(left.cols) + tile * share_bytes;
    for (std::size_t at = 0; at < share_bytes; at += line_bytes)
      __builtin_prefetch(share + at, 0, 2);
  }

  static void accumulate(const Pass& /*pass*/, const Packed& left, const Packed& right,
                         const Destination& target) {
    const Block out = target.block();
    const auto multiply = out.rows <= vector_rows ? multiply_tile<1> : multiply_tile<tile_vectors>;
    const std::size_t lanes = divide_up(out.cols, 128);
    // A narrow output leaves no time to fetch a whole panel.
    const std::size_t share_bytes =
        panel_bytes(left.cols) / tiles_of_a_lane / (lanes < 4 ? 4 : lanes);
    for (std::size_t lane = 0, tile = 0; lane < lanes; ++lane) {
      const std::size_t terms = target.zeros.terms(out.rows, 128 * (lane + 1), left.cols);
      Bits sums[tile_vectors][16];
      for (std::size_t first = 0; first < 16; first += tile_bytes, ++tile) {
        fetch_ahead(left, target, tile, share_bytes);
        multiply(reinterpret_cast<const Bits*>(left.data),
                 right.data + tile * sliver_bytes(left.cols), divide_up(terms, 16), sums, first);
      }
      for (std::size_t v = 0; v < divide_up(out.rows, vector_rows); ++v) {
        transpose_lanes(sums[v]);
        ZTURBO_UNROLL
        for (std::size_t r = 0; r < 16; ++r) {
          for_each_lane(sums[v][r], [&](std::size_t l, Lane bytes) {
            const std::size_t i = vector_rows * v + 16 * l + r;
            if (i < out.rows) out.row<Lane>(i)[lane] ^= bytes;
          });
        }
      }
    }
  }

 public:
  /// `steps_per_cycle` is the rate of the instruction.
  static constexpr ProductKernel kernel(const char* name, double steps_per_cycle) {
    constexpr double move = 1.0 / Simd::bytes;
    return {.name = name,
            .arithmetic = Arithmetic::bits,
            .blocking = {panel_rows, 4096, 4096UL * 1024, vector_rows, 128, 16},
            .cost = {1 / (steps_per_cycle * 64 * vector_rows), move, move, 2.25 * move},
            .left_bytes = left_bytes,
            .right_bytes = right_bytes,
            .pack_left = pack_left,
            .pack_right = pack_right,
            .accumulate = accumulate,
            .cutting = bit_cutting,
            .skipping_unit = 128,
            .fetches_ahead = true};
  }
};

}  // namespace zturbo::kernels::simd
