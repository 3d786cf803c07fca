#pragma once

#include "kernels/simd/direct_product.hpp"

namespace zturbo::kernels::simd {

/// For 16-bit entries, where a product of bytes costs half as much as one of words.
///
/// One product of words gives each sum S mod 2^32, since the accumulators simply wrap. One of bytes
/// gives S mod 255, and so says how often they did: 2^32 is 1 mod 255, and therefore
///
///     S = wrapped + 2^32 * wraps,    where    wraps = S - wrapped   mod 255.
///
/// A packed operand is its words, followed by its bytes.
template <class WordTile, class ByteTile>
class WrappedWords {
  using Simd = typename WordTile::Simd;
  using Word = std::uint16_t;
  using Ints = typename WordTile::Sums;
  using Floats = Vector<Simd, float>;

  static constexpr ProductKernel words = DirectProduct<WordTile>::kernel("", 1);
  static constexpr ProductKernel bytes = DirectProduct<ByteTile>::kernel("", 1);
  static constexpr std::size_t lanes = WordTile::lanes;
  static constexpr std::size_t longest_row = residue_cutting.block_cols;
  static_assert(WordTile::blocking.depth <= longest_row);

  ZTURBO_INLINE static Pass mod_255(Pass pass) {
    pass.modulus.p = 255;
    pass.modulus.bits = 8;
    return pass;
  }

  template <ProductKernel::Size* ProductKernel::*size>
  static std::size_t both_sizes(const Pass& pass, std::size_t rows, std::size_t cols) {
    return (words.*size)(pass, rows, cols) + (bytes.*size)(mod_255(pass), rows, cols);
  }

  template <ProductKernel::Pack* ProductKernel::*pack, ProductKernel::Size* ProductKernel::*size>
  static void pack_both(const Pass& pass, const Block& from, std::size_t first_row,
                        const Packed& to) {
    const Block strip = from;
    (words.*pack)(pass, strip, first_row, to);

    alignas(line_bytes) std::byte space[strip_rows * longest_row];
    const Block residues{space, padded_bytes(strip.cols, 8), strip.rows, strip.cols};
    const auto p = static_cast<Word>(pass.modulus.p);
    for (std::size_t i = 0; i < strip.rows; ++i) {
      const Word* __restrict const row = strip.row<Word>(i);
      auto* __restrict const to_row = residues.row<std::uint8_t>(i);
      __builtin_memset(to_row + residues.stride - line_bytes, 0, line_bytes);
      for (std::size_t j = 0; j < padded_cols(strip.cols, 16); ++j) {
        // A negative entry's word is 2^16 too large, which is 1 mod 255.
        const auto word = static_cast<Word>(row[j] > p / 2 ? row[j] - p - 1 : row[j]);
        const auto sum = static_cast<Word>((word >> 8) + (word & 0xff));
        const auto lowered = static_cast<Word>(sum - 255);
        to_row[j] = static_cast<std::uint8_t>(lowered < sum ? lowered : sum);
      }
    }
    (bytes.*pack)(mod_255(pass), residues, first_row,
                  {to.data + (words.*size)(pass, to.rows, to.cols), to.rows, to.cols});
  }

  ZTURBO_INLINE static Ints pair(std::int64_t low, std::int64_t high) {
    return static_cast<std::int32_t>((low & 0xffff) + high * 0x10000) - Ints{};
  }

  static void accumulate(const Pass& pass, const Packed& left, const Packed& right,
                         const Destination& out) {
    const std::size_t depth = left.cols;
    const std::size_t word_stride = WordTile::left_stride(padded_cols(depth, 16));
    const std::size_t byte_stride = ByteTile::left_stride(padded_cols(depth, 8));
    const std::size_t panel_bytes = WordTile::panel_rows * (word_stride + byte_stride);
    typename WordTile::Sweep word_sweep(pass, left.data, word_stride, depth, out.cols);
    typename ByteTile::Sweep byte_sweep(pass, left.data + WordTile::panel_rows * word_stride,
                                        byte_stride, depth, out.cols);
    word_sweep.prefetch = word_sweep.left + panel_bytes;
    byte_sweep.prefetch = byte_sweep.left + panel_bytes;
    const std::byte* const right_bytes = right.data + words.right_bytes(pass, depth, right.cols);

    // Montgomery's R is 2^16.
    const Ints word_weights = pair(1, centred(pass.modulus.radix, pass.modulus.p));
    const Ints wrap_weight = pair(centred(pass.modulus.radix_squared, pass.modulus.p), 0);
    alignas(line_bytes) std::int32_t sums[WordTile::panel_rows * chunk_cols];
    alignas(line_bytes) std::int32_t sums_mod_255[WordTile::panel_rows * chunk_cols];
    for (std::size_t first = 0; first < out.cols; first += chunk_cols) {
      const std::size_t cols = smaller(chunk_cols, out.cols - first);
      const std::size_t sliver = first / WordTile::sliver_cols;
      prefetch_columns(out, 8 * sizeof(Word), first, cols);
      multiply_nonzero_terms<WordTile>(word_sweep, right.data + sliver * word_sweep.sliver_step,
                                       out, depth, first, cols, sums);
      multiply_nonzero_terms<ByteTile>(byte_sweep, right_bytes + sliver * byte_sweep.sliver_step,
                                       out, depth, first, cols, sums_mod_255);
      for (std::size_t row = 0; row < out.rows * chunk_cols; row += chunk_cols) {
        for (std::size_t at = row; at < row + cols; at += lanes) {
          // Two signed words, low + 2^16 high, stand for the wrapped sum.
          const Ints wrapped = wrapping_sum<Simd>(load<Ints>(sums + at), pair(0x8000, 0)) ^ 0x8000;
          const Ints gap =
              Simd::add_word_dots(load<Ints>(sums_mod_255 + at), wrapped, pair(-1, -1));
          const Floats quotient =
              Simd::multiply_add(float_rounder - Floats{}, __builtin_convertvector(gap, Floats),
                                 1.0F / 255 - Floats{});
          const Ints wraps = Simd::add_word_dots(gap, bits_as<Ints>(quotient), pair(-255, 0));
          store(sums + at, Simd::add_word_dots(Simd::add_word_dots(Ints{}, wrapped, word_weights),
                                               wraps, wrap_weight));
        }
      }
      add_chunk<Simd, Word>(pass, sums, out, first, cols);
    }
  }

 public:
  /// `steps_per_cycle` is the rate of either tile's instruction.
  static constexpr ProductKernel kernel(const char* name, double steps_per_cycle) {
    ProductKernel both = DirectProduct<WordTile>::kernel(name, steps_per_cycle);
    both.arithmetic = Arithmetic::wrapped_words;
    both.blocking.block_area = both.blocking.block_area * 2 / 3;
    both.blocking.depth = both.blocking.depth * 2 / 3;
    both.cost = {1.5 * both.cost.multiply_add, 2 * both.cost.left_entry, 2 * both.cost.right_entry,
                 1.5 * both.cost.out_entry};
    both.left_bytes = both_sizes<&ProductKernel::left_bytes>;
    both.right_bytes = both_sizes<&ProductKernel::right_bytes>;
    both.pack_left = pack_both<&ProductKernel::pack_left, &ProductKernel::left_bytes>;
    both.pack_right = pack_both<&ProductKernel::pack_right, &ProductKernel::right_bytes>;
    both.accumulate = accumulate;
    return both;
  }
};

}  // namespace zturbo::kernels::simd
