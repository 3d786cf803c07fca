#pragma once

#include <bit>
#include <utility>

#include "kernels/product_kernel.hpp"
#include "kernels/simd/vector.hpp"

namespace zturbo::kernels::simd {

/// The bits of k that each table of a sweep covers.
template <unsigned... index_bits>
struct TableShape {
  static constexpr std::size_t count = sizeof...(index_bits);
  static constexpr unsigned bits[count] = {index_bits...};

  static constexpr unsigned first_bit(std::size_t table) {
    return table == 0 ? 0 : first_bit(table - 1) + bits[table - 1];
  }

  static constexpr unsigned first_entry(std::size_t table) {
    return table == 0 ? 0 : first_entry(table - 1) + (1U << bits[table - 1]);
  }
};

/// GF(2) by the method of the four Russians. For every 32 rows of the right operand it tabulates
/// the sums of each few. A row of the output then takes six or seven look-ups for 32 bits of k.
/// The tables fill most of the first-level cache, and the output streams past from the second.
template <InstructionSet Simd>
class FourRussians {
 public:
  /// A sweep covers whole multiples of this many bytes of a row.
  static constexpr std::size_t sweep_unit = Simd::bytes < 32 ? 32 : Simd::bytes;

 private:
  using Word = std::uint64_t;
  using Words = Vector<Simd, Word>;

  using Shallow = TableShape<5, 5>;
  using Small = TableShape<5, 5, 5, 5, 4, 4, 4>;
  using Large = TableShape<6, 6, 5, 5, 5, 5>;
  static constexpr std::size_t shallow_depth = Shallow::first_bit(Shallow::count);
  static constexpr std::size_t widest_sweep = 2 * line_bytes;
  /// The rows over which the large tables earn their extra entries back.
  static constexpr std::size_t rows_for_large_tables = 384;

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
  struct alignas(std::bit_ceil(vectors* Simd::bytes)) Entry {
    Words words[vectors];
  };

  template <std::size_t vectors, class Shape, std::size_t table>
  ZTURBO_INLINE static void tabulate(const Block& rows, Entry<vectors>* entries) {
    constexpr unsigned bits = Shape::bits[table];
    constexpr unsigned first_bit = Shape::first_bit(table);
    constexpr unsigned first_entry = Shape::first_entry(table);
    // Two stores to one line go faster than two to different lines.
    constexpr std::size_t vectors_at_once = Simd::bytes == 64 || vectors % 2 != 0 ? 1 : 2;
    for (std::size_t line = 0; line < vectors; line += vectors_at_once) {
      Words basis[bits][vectors_at_once];
      ZTURBO_UNROLL
      for (std::size_t n = 0; n < bits * vectors_at_once; ++n) {
        const std::size_t k = first_bit + n / vectors_at_once;
        const std::size_t v = n % vectors_at_once;
        basis[n / vectors_at_once][v] = k < rows.rows ? rows.row<Words>(k)[line + v] : Words{};
      }
      // In Gray's order, each sum differs from the last by one row.
      Words sums[vectors_at_once] = {};
      _Pragma("GCC unroll 64") for (unsigned n = 0; n < 1U << bits; ++n) {
        ZTURBO_UNROLL
        for (std::size_t v = 0; v < vectors_at_once; ++v) {
          if (n != 0) sums[v] ^= basis[__builtin_ctz(n)][v];
          entries[first_entry + (n ^ n >> 1)].words[line + v] = sums[v];
        }
      }
    }
  }

  template <std::size_t vectors, class Shape, std::size_t table>
  ZTURBO_INLINE static const std::byte* look_up(const Entry<vectors>* entries, Word bits) {
    constexpr unsigned first_bit = Shape::first_bit(table);
    constexpr unsigned first_entry = Shape::first_entry(table);
    constexpr Word mask = (Word{1} << Shape::bits[table]) - 1;
#ifdef __BMI2__
    // Compilers prefer a copy and a shift, and this loop is bound by its instruction count.
    constexpr int entry_shift = __builtin_ctzll(sizeof(Entry<vectors>));
    asm("rorx %2, %1, %0" : "=r"(bits) : "r"(bits), "n"((64 + first_bit - entry_shift) % 64));
    return reinterpret_cast<const std::byte*>(entries + first_entry) + (bits & mask << entry_shift);
#else
    return reinterpret_cast<const std::byte*>(entries + first_entry + (bits >> first_bit & mask));
#endif
  }

  /// out += indices * rows, for as many rows as the tables cover. Each row's 32 bits of `indices`
  /// are read before that row is written.
  template <std::size_t vectors, class Shape, std::size_t... tables>
  __attribute__((noinline)) static void sweep(const std::byte* indices, std::size_t index_stride,
                                              const Block rows, const Block out,
                                              std::index_sequence<tables...>) {
    Entry<vectors> entries[Shape::first_entry(Shape::count)];
    (tabulate<vectors, Shape, tables>(rows, entries), ...);
    std::byte* const end = out.row(out.rows);
    for (std::byte* row = out.data; row != end; row += out.stride, indices += index_stride) {
      const Word bits = load<std::uint32_t>(indices);
      const std::byte* const found[] = {look_up<vectors, Shape, tables>(entries, bits)...};
      ZTURBO_UNROLL
      for (std::size_t v = 0; v < vectors; ++v) {
        Words& target = reinterpret_cast<Words*>(row)[v];
        target = (target ^ ... ^ load<Words>(found[tables] + v * Simd::bytes));
      }
    }
  }

  /// The same for the first `bytes` of each row, with the tables that suit that shape.
  template <std::size_t most = widest_sweep>
  ZTURBO_INLINE static void sweep_bytes(std::size_t bytes, const std::byte* indices,
                                        std::size_t index_stride, const Block rows,
                                        const Block out) {
    if constexpr (most > sweep_unit) {
      if (bytes <= most - sweep_unit)
        return sweep_bytes<most - sweep_unit>(bytes, indices, index_stride, rows, out);
    }
    const auto sweep_with = [&]<class Shape>(Shape) {
      sweep<most / Simd::bytes, Shape>(indices, index_stride, rows, out,
                                       std::make_index_sequence<Shape::count>());
    };
    if (rows.rows <= shallow_depth) return sweep_with(Shallow());
    // With two lines an entry, the large tables would leave the output no room in the cache.
    if constexpr (most <= line_bytes) {
      if (out.rows >= rows_for_large_tables) return sweep_with(Large());
    }
    sweep_with(Small());
  }

  static void accumulate(const Pass& /*pass*/, const Packed& left, const Packed& right,
                         const Destination& out) {
    add_product(left, plain_block(right, 1), out.block(), out.zeros);
  }

 public:
  /// out += left * right. Up to 64 columns of `left` are simply one word for each row.
  static void add_product(const Packed& left, const Block right, const Block out,
                          KnownZeros zeros = {}) {
    for (std::size_t col = 0; col < right.cols; col += 8 * widest_sweep) {
      const std::size_t end = smaller(col + 8 * widest_sweep, right.cols);
      for (std::size_t k = 0, terms = zeros.terms(out.rows, end, left.cols); k < terms; k += 32) {
        const std::size_t row = smaller(zeros.rows_done_by(k), out.rows);
        const std::size_t done = smaller(zeros.cols_done_by(k), end - 1);
        const std::size_t byte = (done > col ? done : col) / 8 / sweep_unit * sweep_unit;
        const std::byte* const indices =
            left.data + (k / 64 * word_column_stride(left.rows) + row) * sizeof(Word) + k % 64 / 8;
        sweep_bytes(divide_up(end, 8) - byte, indices, sizeof(Word),
                    {right.row(k) + byte, right.stride, smaller(32, left.cols - k)},
                    {out.row(row) + byte, out.stride, out.rows - row});
      }
    }
  }

  /// out += left * right, where `left` is 32 columns of `out` itself, from this byte of its first
  /// unit on.
  static void add_own_product(std::size_t byte, const Block right, const Block out) {
    // The first unit comes last, since the others need it unchanged.
    for (std::size_t end = round_up(divide_up(out.cols, 8), sweep_unit); end != 0;) {
      const std::size_t bytes = smaller(end, widest_sweep);
      end -= bytes;
      sweep_bytes(bytes, out.data + byte, out.stride, {right.data + end, right.stride, right.rows},
                  {out.data + end, out.stride, out.rows});
    }
  }

  static constexpr ProductKernel kernel(const char* name) {
    return {.name = name,
            .arithmetic = Arithmetic::bits,
            .blocking = {2048, 2048, 2048UL * 1024, 128, 8 * sweep_unit, 8},
            .cost = {0.024 / Simd::bytes, 0.03, 0.02, 0.02},
            .left_bytes = left_bytes,
            .right_bytes = plain_bytes,
            .pack_left = pack_left,
            .pack_right = nullptr,
            .accumulate = accumulate,
            .cutting = bit_cutting,
            .skipping_unit = 8 * sweep_unit};
  }
};

}  // namespace zturbo::kernels::simd
