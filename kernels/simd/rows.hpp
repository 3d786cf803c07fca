#pragma once

#include "kernels/row_kernels.hpp"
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

  /// For each byte of a row that has a pivot column, two tables of 16 sums of pivot rows.
  template <std::size_t lines>
  static void eliminate_lines(const Block rows, const std::size_t* cols, const Block pivot_rows,
                              std::size_t first_line) {
    constexpr std::size_t vectors = lines * line_bytes / Simd::bytes;
    const std::size_t first = first_line * line_bytes / Simd::bytes;
    std::size_t bytes[max_pivot_group];
    Words tables[max_pivot_group][2][16][vectors];
    std::size_t count = 0;
    for (std::size_t g = 0; g < pivot_rows.rows; ++g) {
      std::size_t b = 0;
      while (b < count && bytes[b] != cols[g] / 8) ++b;
      if (b == count) {
        bytes[count++] = cols[g] / 8;
        for (std::size_t bit = 0; bit < 8; ++bit) {
          for (Words& single : tables[b][bit / 4][1 << bit % 4]) single = Words{};
        }
      }
      for (std::size_t v = 0; v < vectors; ++v) {
        tables[b][cols[g] / 4 % 2][1 << cols[g] % 4][v] = pivot_rows.row<Words>(g)[first + v];
      }
    }
    for (std::size_t t = 0; t < 2 * count; ++t) {
      auto& table = tables[t / 2][t % 2];
      for (std::size_t v = 0; v < vectors; ++v) {
        table[0][v] = Words{};
        ZTURBO_UNROLL
        for (unsigned e = 3; e < 16; ++e) table[e][v] = table[e & (e - 1)][v] ^ table[e & -e][v];
      }
    }
    for (std::size_t i = 0; i < rows.rows; ++i) {
      Words* const row = rows.row<Words>(i) + first;
      Words sums[vectors];
      ZTURBO_UNROLL
      for (std::size_t v = 0; v < vectors; ++v) sums[v] = row[v];
      for (std::size_t b = 0; b < count; ++b) {
        const std::size_t byte = rows.row<std::uint8_t>(i)[bytes[b]];
        ZTURBO_UNROLL
        for (std::size_t v = 0; v < vectors; ++v)
          sums[v] ^= tables[b][0][byte % 16][v] ^ tables[b][1][byte / 16][v];
      }
      ZTURBO_UNROLL
      for (std::size_t v = 0; v < vectors; ++v) row[v] = sums[v];
    }
  }

  static void eliminate_group(const Block& rows, const std::size_t* cols, const Block& pivot_rows) {
    static_assert(max_pivot_cols == 2 * line_bytes * 8);
    if (rows.cols <= 8 * line_bytes) return eliminate_lines<1>(rows, cols, pivot_rows, 0);
    Word in_first_line = 0;
    for (std::size_t g = 0; g < pivot_rows.rows; ++g) {
      for (std::size_t w = 0; w < line_bytes / sizeof(Word); ++w)
        in_first_line |= pivot_rows.row<Word>(g)[w];
    }
    if (in_first_line == 0) return eliminate_lines<1>(rows, cols, pivot_rows, 1);
    eliminate_lines<2>(rows, cols, pivot_rows, 0);
  }

  /// Each round swaps the off-diagonal quarters of squares half as large as the last round's.
  static void transpose_squares(unsigned bits, const Block& target) {
    const Block block = target;
    const std::size_t vectors = padded_bytes(block.cols, bits) / Simd::bytes;
    for (std::size_t v = 0; v < vectors; ++v) {
      Word low_halves = 0x00000000ffffffff;
      for (std::size_t shift = 32, gap = block.rows / 2; gap != 0; gap /= 2) {
        for (std::size_t i = 0; i < block.rows; i = (i + gap + 1) & ~gap) {
          Words& upper = block.row<Words>(i)[v];
          Words& lower = block.row<Words>(i + gap)[v];
          const Words difference = (upper >> shift ^ lower) & low_halves;
          lower ^= difference;
          upper ^= difference << shift;
        }
        shift /= 2;
        low_halves ^= low_halves << shift;
      }
    }
  }

 public:
  static constexpr RowKernels kernels{add<false>, add<true>,       scale,
                                      eliminate,  eliminate_group, transpose_squares};
};

}  // namespace zturbo::kernels::simd
