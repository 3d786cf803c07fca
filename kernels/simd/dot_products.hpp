#pragma once

#include "kernels/product_kernel.hpp"
#include "kernels/simd/montgomery.hpp"
#include "kernels/simd/plain_packing.hpp"

namespace zturbo::kernels::simd {

/// One dot product for each entry of the output, reduced once. It serves every prime, and is the
/// fastest way when the right operand has only a few columns.
template <InstructionSet Simd>
class DotProducts {
  using Word = std::uint64_t;
  using Plain = PlainPacking<Simd>;

  /// Short enough that a sum of byte products fits 32 bits.
  static constexpr std::size_t depth = 4096;

  static std::size_t right_bytes(std::size_t rows, std::size_t cols, unsigned bits) {
    return Plain::bytes(cols, rows, bits);
  }

  static void pack_right(const Pass& pass, const Block& strip, std::size_t first_row,
                         const Packed& to) {
    const unsigned bits = pass.modulus.bits;
    const Block columns = Plain::block({to.data, to.cols, to.rows}, bits);
    if (first_row == 0) __builtin_memset(columns.data, 0, columns.rows * columns.stride);
    for (std::size_t j = 0; j < strip.cols; ++j) {
      if (bits == 1) {
        Word column = 0;
        for (std::size_t i = 0; i < strip.rows; ++i) {
          column |= (strip.row<Word>(i)[j / 64] >> j % 64 & 1) << i;
        }
        columns.row<Word>(j)[first_row / 64] |= column << first_row % 64;
      } else {
        with_entry_type(bits, [&]<class T>(T) {
          for (std::size_t i = 0; i < strip.rows; ++i) {
            columns.row<T>(j)[first_row + i] = strip.row<T>(i)[j];
          }
        });
      }
    }
  }

  static Word parity(const Word* a, const Word* b, std::size_t words) {
    Word sum = 0;
    for (std::size_t w = 0; w < words; ++w) sum ^= a[w] & b[w];
    return static_cast<Word>(__builtin_parityll(sum));
  }

  template <class T>
  static Word dot(const Modulus& modulus, const T* a, const T* b, std::size_t count) {
    if constexpr (sizeof(T) == 1) {
      std::int32_t sum = 0;
      for (std::size_t k = 0; k < count; ++k) sum += std::int16_t{a[k]} * std::int16_t{b[k]};
      return static_cast<std::uint32_t>(sum) % static_cast<std::uint32_t>(modulus.p);
    } else if constexpr (sizeof(T) < 8) {
      // The total wraps, but together with the sum of the high halves it gives the low halves'.
      using Wide = std::conditional_t<sizeof(T) == 2, std::uint32_t, Word>;
      constexpr unsigned bits = 8 * sizeof(T);
      Wide total = 0;
      Wide high = 0;
      for (std::size_t k = 0; k < count; ++k) {
        const Wide product = Wide{a[k]} * b[k];
        total += product;
        high += product >> bits;
      }
      return (high % modulus.p * modulus.radix + (total - (high << bits))) % modulus.p;
    } else {
      uint128 sum = 0;
      Word carries = 0;
      // Below 2^62, sixteen products fit in 128 bits, so carries are rare enough to count late.
      const auto add_groups = [&]<std::size_t group>() {
        for (std::size_t k = 0; k < count; k += group) {
          uint128 partial = 0;
          ZTURBO_UNROLL
          for (std::size_t g = 0; g < group; ++g) partial += uint128{a[k + g]} * b[k + g];
          sum += partial;
          carries += sum < partial;
        }
      };
      modulus.p >> 62 == 0 ? add_groups.template operator()<16>()
                           : add_groups.template operator()<1>();
      const Residues<Word> field(modulus);
      const auto radix = field.prepare(modulus.radix);
      const auto one = field.prepare(1);
      const Word high = field.add(field.multiply(carries, radix),
                                  field.multiply(static_cast<Word>(sum >> 64), one));
      return field.add(field.multiply(high, radix), field.multiply(static_cast<Word>(sum), one));
    }
  }

  static void accumulate(const Pass& pass, const Packed& left, const Packed& right,
                         const Block& out) {
    const Modulus& modulus = pass.modulus;
    const Block rows = Plain::block(left, modulus.bits);
    const Block columns = Plain::block({right.data, right.cols, right.rows}, modulus.bits);
    const std::size_t count = padded_cols(left.cols, modulus.bits);
    for (std::size_t i = 0; i < out.rows; ++i) {
      for (std::size_t j = 0; j < out.cols; ++j) {
        if (modulus.bits == 1) {
          out.row<Word>(i)[j / 64] ^= parity(rows.row<Word>(i), columns.row<Word>(j), count / 64)
                                      << j % 64;
          continue;
        }
        with_entry_type(modulus.bits, [&]<class T>(T) {
          const Residues<T> field(modulus);
          const auto sum = static_cast<T>(dot(modulus, rows.row<T>(i), columns.row<T>(j), count));
          T& entry = out.row<T>(i)[j];
          entry = pass.weight == 1 ? field.add(entry, sum) : field.subtract(entry, sum);
        });
      }
    }
  }

 public:
  /// The costs are for 8-bit entries, and the plan scales them to the width.
  static constexpr ProductKernel residue_kernel(const char* name) {
    return {name,
            Arithmetic::residues,
            {4, depth, 16 * depth, 1, 1, 64},
            {4.0 / Simd::bytes, 0.02, 2, 80},
            Plain::bytes,
            right_bytes,
            Plain::pack,
            pack_right,
            accumulate};
  }

  static constexpr ProductKernel bit_kernel(const char* name) {
    return {name,
            Arithmetic::bits,
            {strip_rows, 4 * depth, 256 * depth, 1, 1, 512},
            {0.125 / Simd::bytes, 0.002, 2, 12},
            Plain::bytes,
            right_bytes,
            Plain::pack,
            pack_right,
            accumulate};
  }
};

}  // namespace zturbo::kernels::simd
