#pragma once

#include "kernels/product_kernel.hpp"
#include "kernels/simd/vector.hpp"

namespace zturbo::kernels::simd {

/// GF(2) by the method of the four Russians. For every 32 rows of the right operand it tabulates
/// the sums of each four or five. A row of the output then takes seven look-ups for 32 bits of k.
/// The tables fill most of the first-level cache, and the output streams past from the second.
template <InstructionSet Simd>
class FourRussians {
  using Word = std::uint64_t;
  using Words = Vector<Simd, Word>;

  static constexpr std::size_t table_count = 7;
  static constexpr unsigned index_bits[table_count] = {5, 5, 5, 5, 4, 4, 4};
  static constexpr unsigned first_bit[table_count] = {0, 5, 10, 15, 20, 24, 28};
  static constexpr unsigned first_entry[table_count + 1] = {0, 32, 64, 96, 128, 144, 160, 176};

  static std::size_t left_bytes(const Pass& /*pass*/, std::size_t rows, std::size_t depth) {
    return word_column_stride(rows) * divide_up(depth, 64) * sizeof(Word);
  }

  static void pack_left(const Pass& /*pass*/, const Block& from, std::size_t first_row,
                        const Packed& panel) {
    const Block strip = from;
    const std::size_t stride = word_column_stride(panel.rows);
    Word* to = reinterpret_cast<Word*>(panel.data) + first_row;
    for (std::size_t w = 0; w < divide_up(strip.cols, 64); ++w, to += stride) {
      for (std::size_t i = 0; i < strip.rows; ++i) to[i] = strip.row<Word>(i)[w];
    }
  }

  template <std::size_t vectors>
  struct alignas(line_bytes) Entry {
    Words words[vectors];
  };

  template <std::size_t vectors, std::size_t table>
  ZTURBO_INLINE static void tabulate(const Block& rows, Entry<vectors>* entries) {
    for (std::size_t v = 0; v < vectors; ++v) {
      Words basis[index_bits[table]];
      ZTURBO_UNROLL
      for (std::size_t b = 0; b < index_bits[table]; ++b) {
        const std::size_t k = first_bit[table] + b;
        basis[b] = k < rows.rows ? rows.row<Words>(k)[v] : Words{};
      }
      // In Gray's order, each sum differs from the last by one row.
      Words sum{};
      entries[first_entry[table]].words[v] = sum;
      ZTURBO_UNROLL
      for (unsigned n = 1; n < 1U << index_bits[table]; ++n) {
        sum ^= basis[__builtin_ctz(n)];
        entries[first_entry[table] + (n ^ n >> 1)].words[v] = sum;
      }
    }
  }

  template <std::size_t vectors, std::size_t table>
  ZTURBO_INLINE static const std::byte* look_up(const Entry<vectors>* entries, Word bits) {
    constexpr int entry_shift = __builtin_ctzll(sizeof(Entry<vectors>));
    constexpr int turn = (64 + first_bit[table] - entry_shift) % 64;
#ifdef __BMI2__
    // Compilers prefer a copy and a shift, and this loop is bound by its instruction count.
    asm("rorx %2, %1, %0" : "=r"(bits) : "r"(bits), "n"(turn));
#else
    bits = bits >> turn | bits << (64 - turn) % 64;
#endif
    return reinterpret_cast<const std::byte*>(entries + first_entry[table]) +
           (bits & ((Word{1} << index_bits[table]) - 1) << entry_shift);
  }

  /// out += indices * rows, for up to 32 rows and the first `tables` tables.
  template <std::size_t vectors, std::size_t... tables>
  __attribute__((noinline)) static void sweep(const std::byte* indices, const Block rows,
                                              const Block out) {
    Entry<vectors> entries[first_entry[sizeof...(tables)]];
    (tabulate<vectors, tables>(rows, entries), ...);
    std::byte* const end = out.row(out.rows);
    for (std::byte* row = out.data; row != end; row += out.stride, indices += sizeof(Word)) {
      const Word bits = load<std::uint32_t>(indices);
      const std::byte* const found[] = {look_up<vectors, tables>(entries, bits)...};
      ZTURBO_UNROLL
      for (std::size_t v = 0; v < vectors; ++v) {
        Words& target = reinterpret_cast<Words*>(row)[v];
        target = (target ^ ... ^ load<Words>(found[tables] + v * Simd::bytes));
      }
    }
  }

  template <std::size_t lines>
  static void multiply_columns(const Packed& left, const Block& right, const Block& out) {
    constexpr std::size_t vectors = lines * line_bytes / Simd::bytes;
    for (std::size_t k = 0; k < left.cols; k += 32) {
      const std::byte* const indices =
          left.data + k / 64 * word_column_stride(left.rows) * sizeof(Word) + k % 64 / 8;
      const Block rows = right.row_range(k, smaller(32, left.cols - k));
      if (rows.rows <= first_bit[2]) {
        sweep<vectors, 0, 1>(indices, rows, out);
      } else {
        sweep<vectors, 0, 1, 2, 3, 4, 5, 6>(indices, rows, out);
      }
    }
  }

  static void accumulate(const Pass& /*pass*/, const Packed& left, const Packed& right,
                         const Block& out) {
    add_product(left, plain_block(right, 1), out);
  }

 public:
  /// out += left * right. Up to 64 columns of `left` are simply one word for each row.
  static void add_product(const Packed& left, Block right, Block out) {
    std::size_t lines = padded_bytes(right.cols, 1) / line_bytes;
    for (; lines >= 2; lines -= 2, right.data += 2 * line_bytes, out.data += 2 * line_bytes) {
      multiply_columns<2>(left, right, out);
    }
    if (lines == 1) multiply_columns<1>(left, right, out);
  }

  static constexpr ProductKernel kernel(const char* name) {
    return {name,
            Arithmetic::bits,
            {2048, 2048, 2048UL * 1024, 128, 512, 8},
            {0.024 / Simd::bytes, 0.03, 0.02, 0.02},
            left_bytes,
            plain_bytes,
            pack_left,
            nullptr,
            accumulate};
  }
};

}  // namespace zturbo::kernels::simd
