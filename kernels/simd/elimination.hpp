#pragma once

#include "kernels/row_kernels.hpp"
#include "kernels/simd/four_russians.hpp"
#include "kernels/simd/montgomery.hpp"

namespace zturbo::kernels::simd {

template <InstructionSet Simd>
class Elimination {
  using Word = std::uint64_t;
  using Words = Vector<Simd, Word>;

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

 public:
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
};

}  // namespace zturbo::kernels::simd
