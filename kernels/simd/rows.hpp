#pragma once

#include "kernels/row_kernels.hpp"
#include "kernels/simd/four_russians.hpp"
#include "kernels/simd/montgomery.hpp"
#include "kernels/simd/vector.hpp"

#ifdef __clang__
// Under a sanitizer, Clang cannot vectorise an `omp simd` loop, and would warn about it.
#pragma clang diagnostic ignored "-Wpass-failed"
#endif

namespace zturbo::kernels::simd {

template <InstructionSet Simd>
class Rows {
  using Word = std::uint64_t;
  using Words = Vector<Simd, Word>;

  template <class T, class Operation>
  static void combine(const Block out, const Block a, const Block b, std::size_t bytes,
                      Operation operation) {
    for (std::size_t i = 0; i < out.rows; ++i) {
      T* const to = out.row<T>(i);
      const T* const x = a.row<T>(i);
      const T* const y = b.row<T>(i);
#pragma omp simd
      for (std::size_t j = 0; j < bytes / sizeof(T); ++j) to[j] = operation(x[j], y[j]);
    }
  }

  template <bool subtracts>
  static void add(const Modulus& modulus, const Block& out, const Block& a, const Block& b) {
    const std::size_t bytes = padded_bytes(out.cols, modulus.bits);
    if (modulus.bits == 1)
      return combine<Word>(out, a, b, bytes, [](Word x, Word y) { return x ^ y; });
    with_entry_type(modulus.bits, [&]<class T>(T) {
      combine<T>(out, a, b, bytes, [field = Residues<T>(modulus)](T x, T y) {
        return subtracts ? field.subtract(x, y) : field.add(x, y);
      });
    });
  }

  static void scale(const Modulus& modulus, const Block& a, std::uint64_t factor) {
    if (factor == 1) return;
    with_entry_type(modulus.bits, [&]<class T>(T) {
      const Residues<T> field(modulus);
      const auto prepared = field.prepare(static_cast<T>(factor));
      const std::size_t cols = padded_cols(a.cols, modulus.bits);
      for (std::size_t i = 0; i < a.rows; ++i) {
        T* const row = a.row<T>(i);
        for (std::size_t j = 0; j < cols; ++j) row[j] = field.multiply(row[j], prepared);
      }
    });
  }

  static void eliminate_bits(const Block rows, std::size_t col, const std::byte* pivot_row,
                             std::size_t first, std::size_t end) {
    constexpr std::size_t width = 8 * Simd::bytes;
    const auto apply = [=](std::size_t v) {
      const auto pivot = load<Words>(pivot_row + v * Simd::bytes);
      for (std::size_t i = 0; i < rows.rows; ++i) {
        const Word selected = 0 - (rows.row<Word>(i)[col / 64] >> col % 64 & 1);
        rows.row<Words>(i)[v] ^= pivot & selected;
      }
    };
    // The vector with the column goes last, since it may change the bit that selects a row.
    for (std::size_t v = first / width; v < divide_up(end, width); ++v) {
      if (v != col / width) apply(v);
    }
    apply(col / width);
  }

  /// A byte's update fits a 16-bit lane whole, which Barrett's reduction then takes in one go.
  /// Only a reciprocal of unknown origin makes GCC use the 16-bit high product.
  __attribute__((noinline)) static void eliminate_bytes(std::uint16_t p, std::uint16_t reciprocal,
                                                        const Block rows, std::size_t col,
                                                        const std::uint8_t* pivot_row,
                                                        std::size_t first, std::size_t end) {
    using Lane = std::uint16_t;
    first = first / Simd::bytes * Simd::bytes;
    const std::size_t count = round_up(end - first, Simd::bytes);

    alignas(line_bytes) Lane negated[max_pivot_cols];
    for (std::size_t j = 0; j < count; ++j)
      negated[j] = static_cast<Lane>(p - pivot_row[first + j]);
    for (std::size_t i = 0; i < rows.rows; ++i) {
      const Lane multiple = rows.row<std::uint8_t>(i)[col];
      std::uint8_t* __restrict const row = rows.row<std::uint8_t>(i) + first;
      for (std::size_t j = 0; j < count; ++j) {
        const auto sum = static_cast<Lane>(row[j] + multiple * negated[j]);
        const auto rest =
            static_cast<Lane>(sum - static_cast<Lane>(std::uint32_t{sum} * reciprocal >> 16) * p);
        const auto less = static_cast<Lane>(rest - p);
        row[j] = static_cast<std::uint8_t>(less < rest ? less : rest);
      }
    }
  }

  template <class T>
  static void eliminate_residues(const Residues<T> field, const Block rows, std::size_t col,
                                 const T* pivot_row, std::size_t first, std::size_t end) {
    // No instruction set has a 64-bit high product, so that width runs entry by entry.
    constexpr std::size_t lanes = sizeof(T) == 8 ? 1 : Simd::bytes / sizeof(T);
    first = first / lanes * lanes;
    const std::size_t count = divide_up(end - first, lanes) * lanes;
    alignas(line_bytes) T values[max_pivot_cols];
    alignas(line_bytes) T over_p[max_pivot_cols];
    for (std::size_t j = 0; j < count; ++j) {
      const auto factor = field.prepare(pivot_row[first + j]);
      values[j] = factor.value;
      over_p[j] = factor.over_p;
    }
    for (std::size_t i = 0; i < rows.rows; ++i) {
      const T multiple = rows.row<T>(i)[col];
      if (multiple == 0) continue;
      T* __restrict const row = rows.row<T>(i) + first;
      for (std::size_t j = 0; j < count; ++j) {
        row[j] = field.subtract(row[j], field.multiply(multiple, {values[j], over_p[j]}));
      }
    }
  }

  static void eliminate(const Modulus& modulus, const Block& rows, std::size_t col,
                        const std::byte* pivot_row, std::size_t first, std::size_t end) {
    if (modulus.bits == 1) return eliminate_bits(rows, col, pivot_row, first, end);
    with_entry_type(modulus.bits, [&]<class T>(T) {
      const auto* const entries = reinterpret_cast<const T*>(pivot_row);
      if constexpr (sizeof(T) == 1) {
        const auto p = static_cast<std::uint16_t>(modulus.p);
        eliminate_bytes(p, static_cast<std::uint16_t>(0x10000 / p), rows, col, entries, first, end);
      } else {
        eliminate_residues(Residues<T>(modulus), rows, col, entries, first, end);
      }
    });
  }

  /// Bit g of factors[i] becomes the entry of row i in cols[g]. The columns are in order.
  static void collect_factors(const Block rows, const std::size_t* cols, std::size_t count,
                              Word* __restrict factors) {
    alignas(line_bytes) Word words[max_pivot_bits];
    for (std::size_t i = 0; i < rows.rows; ++i) factors[i] = 0;
    for (std::size_t g = 0, run = 0; g < count; g += run) {
      const std::size_t col = cols[g];
      if (g == 0 || cols[g - 1] / 64 != col / 64) {
        for (std::size_t i = 0; i < rows.rows; ++i) words[i] = rows.row<Word>(i)[col / 64];
      }
      for (run = 1; g + run < count && cols[g + run] == col + run && (col + run) % 64 != 0;) ++run;
      const Word mask = (Word{1} << run) - 1;
      for (std::size_t i = 0; i < rows.rows; ++i) factors[i] |= (words[i] >> col % 64 & mask) << g;
    }
  }

  static void eliminate_group(const Block& rows, const std::size_t* cols, const Block& pivot_rows) {
    constexpr std::size_t most_words = max_pivot_bits / 64;
    const std::size_t words = padded_bytes(rows.cols, 1) / sizeof(Word);
    alignas(line_bytes) Word sorted_rows[max_pivot_group][most_words];
    alignas(line_bytes) Word any[most_words] = {};
    std::size_t sorted_cols[max_pivot_group];
    for (std::size_t g = 0; g < pivot_rows.rows; ++g) {
      std::size_t place = 0;
      for (std::size_t h = 0; h < pivot_rows.rows; ++h) place += cols[h] < cols[g];
      sorted_cols[place] = cols[g];
      for (std::size_t w = 0; w < words; ++w)
        any[w] |= sorted_rows[place][w] = pivot_rows.row<Word>(g)[w];
    }
    std::size_t first = 0;
    std::size_t end = words;
    while (first < end && any[first] == 0) ++first;
    while (first < end && any[end - 1] == 0) --end;
    if (first == end) return;
    first = first / 8 * 8;

    alignas(line_bytes) Word factors[max_pivot_bits];
    collect_factors(rows, sorted_cols, pivot_rows.rows, factors);
    const std::size_t width = 64 * (end - first);
    FourRussians<Simd>::add_product(
        {reinterpret_cast<std::byte*>(factors), rows.rows, pivot_rows.rows},
        {reinterpret_cast<std::byte*>(sorted_rows[0] + first), sizeof sorted_rows[0],
         pivot_rows.rows, width},
        {rows.data + first * sizeof(Word), rows.stride, rows.rows, width});
  }

  /// Each round swaps the off-diagonal quarters of squares half as large as the last round's.
  /// These are the rounds among `count` rows that are `gap` apart, in registers.
  template <std::size_t count>
  ZTURBO_INLINE static void swap_quarters(Words* first, std::size_t gap_bytes, std::size_t shift) {
    const auto row = [=](std::size_t i) {
      return reinterpret_cast<std::byte*>(first) + i * gap_bytes;
    };
    Words rows[count];
    ZTURBO_UNROLL
    for (std::size_t i = 0; i < count; ++i) rows[i] = load<Words>(row(i));
    ZTURBO_UNROLL
    for (std::size_t gap = count / 2; gap != 0; gap /= 2, shift /= 2) {
      const Word low_halves = ~Word{0} / ((Word{1} << shift) + 1);
      ZTURBO_UNROLL
      for (std::size_t i = 0; i < count; ++i) {
        if ((i & gap) != 0) continue;
        const Words difference = (rows[i] >> shift ^ rows[i + gap]) & low_halves;
        rows[i + gap] ^= difference;
        rows[i] ^= difference << shift;
      }
    }
    ZTURBO_UNROLL
    for (std::size_t i = 0; i < count; ++i) store(row(i), rows[i]);
  }

  static void transpose_squares(unsigned bits, const Block& target) {
    const Block block = target;
    for (std::size_t v = 0; v < padded_bytes(block.cols, bits) / Simd::bytes; ++v) {
      if (bits == 1) {
        for (std::size_t i = 0; i < 8; ++i)
          swap_quarters<8>(block.row<Words>(i) + v, 8 * block.stride, 32);
        for (std::size_t i = 0; i < 64; i += 8)
          swap_quarters<8>(block.row<Words>(i) + v, block.stride, 4);
      } else {
        with_entry_type(bits, [&]<class T>(T) {
          swap_quarters<8 / sizeof(T)>(block.row<Words>(0) + v, block.stride, 32);
        });
      }
    }
  }

 public:
  static constexpr RowKernels kernels{add<false>, add<true>,       scale,
                                      eliminate,  eliminate_group, transpose_squares};
};

}  // namespace zturbo::kernels::simd
