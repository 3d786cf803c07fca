#pragma once

#include <initializer_list>

#include "kernels/product_kernel.hpp"
#include "kernels/simd/vector.hpp"

namespace zturbo::kernels::simd {

/// GF(3) by the method of the four Russians, on two planes of bits. A table holds the 27
/// combinations of three rows of the right operand, so one look-up does three values of k for as
/// many columns as a vector has bits.
///
/// Of each 24 values of k, table t takes t, t + 8 and t + 16. Three words of a left row then add up
/// to eight indices at once.
template <InstructionSet Simd>
class TritTables {
  using Word = std::uint64_t;
  using Words = Vector<Simd, Word>;

  static constexpr std::size_t panel_rows = 512;
  static constexpr std::size_t slice_cols = 512;
  static constexpr std::size_t vectors = line_bytes / Simd::bytes;
  static constexpr std::size_t tables = 8;
  static constexpr std::size_t group_depth = 3 * tables;

  struct Trits {
    Words ones;
    Words twos;

    ZTURBO_INLINE Trits operator+(const Trits& other) const {
      const Words unlike = (ones | other.twos) ^ (twos | other.ones);
      return {(twos | other.twos) ^ unlike, (ones | other.ones) ^ unlike};
    }

    ZTURBO_INLINE Trits operator-() const { return {twos, ones}; }
  };

  /// Up to 512 columns of a row. Line b of its bytes gives bit b of each byte of the planes.
  struct Slice {
    Trits parts[vectors];
  };

  static constexpr Word low_bit_of_bytes = 0x0101010101010101;

  ZTURBO_INLINE static Slice to_slice(const std::byte* entries, std::size_t lines) {
    Slice slice = {};
    for (std::size_t b = 0; b < lines; ++b) {
      ZTURBO_UNROLL
      for (std::size_t v = 0; v < vectors; ++v) {
        const auto bytes = load<Words>(entries + b * line_bytes + v * Simd::bytes);
        slice.parts[v].ones |= (bytes & low_bit_of_bytes) << b;
        slice.parts[v].twos |= (bytes >> 1 & low_bit_of_bytes) << b;
      }
    }
    return slice;
  }

  ZTURBO_INLINE static void from_slice(const Slice slice, std::byte* entries, std::size_t lines) {
    for (std::size_t b = 0; b < lines; ++b) {
      ZTURBO_UNROLL
      for (std::size_t v = 0; v < vectors; ++v) {
        const Words ones = slice.parts[v].ones >> b & low_bit_of_bytes;
        const Words twos = slice.parts[v].twos >> b & low_bit_of_bytes;
        store(entries + b * line_bytes + v * Simd::bytes, ones | twos << 1);
      }
    }
  }

  static std::size_t lines_from(std::size_t first, std::size_t cols) {
    return divide_up(smaller(slice_cols, cols - first), line_bytes);
  }

  static std::size_t left_bytes(const Pass& /*pass*/, std::size_t rows, std::size_t depth) {
    return word_column_stride(rows) * divide_up(depth, group_depth) * sizeof(Word);
  }

  static std::size_t right_bytes(const Pass& /*pass*/, std::size_t depth, std::size_t cols) {
    return divide_up(cols, slice_cols) * depth * sizeof(Slice);
  }

  /// Indices are stored times 8, which an address can scale to the size of a line.
  static void pack_left(const Pass& /*pass*/, const Block& from, std::size_t first_row,
                        const Packed& panel) {
    const Block strip = from;
    const std::size_t words = divide_up(strip.cols, sizeof(Word));
    const std::size_t stride = word_column_stride(panel.rows);
    Word* to = reinterpret_cast<Word*>(panel.data) + first_row;
    for (std::size_t w = 0; w < words; w += 3, to += stride) {
      for (std::size_t i = 0; i < strip.rows; ++i) {
        const Word* const row = strip.row<Word>(i) + w;
        to[i] = 8 * (row[0] + (w + 1 < words ? 3 * row[1] : 0) + (w + 2 < words ? 9 * row[2] : 0));
      }
    }
  }

  static void pack_right(const Pass& pass, const Block& strip, std::size_t first_row,
                         const Packed& block) {
    auto* to = reinterpret_cast<Slice*>(block.data) + first_row;
    for (std::size_t first = 0; first < strip.cols; first += slice_cols, to += block.rows) {
      for (std::size_t i = 0; i < strip.rows; ++i) {
        to[i] = to_slice(strip.row(i) + first, lines_from(first, strip.cols));
        if (pass.weight == 1) continue;
        for (Trits& part : to[i].parts) part = -part;
      }
    }
  }

  struct Table {
    Words ones[27][vectors];
    Words twos[27][vectors];
  };

  ZTURBO_INLINE static void tabulate(const Slice* rows, std::size_t count, std::size_t first,
                                     Table& table) {
    for (std::size_t v = 0; v < vectors; ++v) {
      const auto row = [=](std::size_t k) { return k < count ? rows[k].parts[v] : Trits{}; };
      const Trits low = row(first);
      const Trits middle = row(first + tables);
      const Trits high = row(first + 2 * tables);
      std::size_t entry = 0;
      for (const Trits& z : {Trits{}, high, -high}) {
        ZTURBO_UNROLL
        for (const Trits& y : {z, z + middle, z + -middle}) {
          ZTURBO_UNROLL
          for (const Trits& x : {y, y + low, y + -low}) {
            table.ones[entry][v] = x.ones;
            table.twos[entry++][v] = x.twos;
          }
        }
      }
    }
  }

  /// sums += indices * rows, for a group of which `count` rows exist.
  __attribute__((noinline)) static void sweep(const std::uint8_t* indices, const Slice* rows,
                                              std::size_t count, Slice* sums, const Slice* end) {
    alignas(line_bytes) Table found[tables];
    for (std::size_t t = 0; t < tables; ++t) tabulate(rows, count, t, found[t]);
    for (; sums != end; ++sums, indices += tables) {
      Slice sum = *sums;
      ZTURBO_UNROLL
      for (std::size_t t = 0; t < tables; ++t) {
        const std::size_t offset = std::size_t{indices[t]} * 8;
        const auto* const ones = reinterpret_cast<const std::byte*>(found[t].ones) + offset;
        const auto* const twos = reinterpret_cast<const std::byte*>(found[t].twos) + offset;
        ZTURBO_UNROLL
        for (std::size_t v = 0; v < vectors; ++v) {
          sum.parts[v] = sum.parts[v] + Trits{load<Words>(ones + v * Simd::bytes),
                                              load<Words>(twos + v * Simd::bytes)};
        }
      }
      *sums = sum;
    }
  }

  static void accumulate(const Pass& /*pass*/, const Packed& left, const Packed& right,
                         const Block& target) {
    const Block out = target;
    alignas(line_bytes) Slice sums[panel_rows];
    const auto* rows = reinterpret_cast<const Slice*>(right.data);
    for (std::size_t first = 0; first < out.cols; first += slice_cols, rows += right.rows) {
      const std::size_t lines = lines_from(first, out.cols);
      for (std::size_t i = 0; i < out.rows; ++i) sums[i] = to_slice(out.row(i) + first, lines);
      const auto* indices = reinterpret_cast<const std::uint8_t*>(left.data);
      for (std::size_t k = 0; k < right.rows; k += group_depth) {
        sweep(indices, rows + k, right.rows - k, sums, sums + out.rows);
        indices += word_column_stride(left.rows) * sizeof(Word);
      }
      for (std::size_t i = 0; i < out.rows; ++i) from_slice(sums[i], out.row(i) + first, lines);
    }
  }

 public:
  static constexpr ProductKernel kernel(const char* name) {
    return {name,
            Arithmetic::trits,
            {panel_rows, 2048, 2048 * slice_cols, 64, slice_cols, group_depth},
            {0.11 / Simd::bytes, 0.1, 0.05, 0.1},
            left_bytes,
            right_bytes,
            pack_left,
            pack_right,
            accumulate};
  }
};

}  // namespace zturbo::kernels::simd
