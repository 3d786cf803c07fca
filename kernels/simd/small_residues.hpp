#pragma once

#include "kernels/lifting.hpp"
#include "kernels/simd/vector.hpp"

namespace zturbo::kernels::simd {

/// The first half of lifting: from entries and sums to their residues mod the small moduli.
/// `Op` is the multiply-add that will take them.
template <class Op>
class SmallResidues {
  using Simd = typename Op::Simd;
  using Operand = typename Op::Operand;
  using Ints = Vector<Simd, std::int32_t>;
  using Lanes = Vector<Simd, std::uint32_t>;
  using Floats = Vector<Simd, float>;

  static constexpr std::size_t lane_depth = 4 / sizeof(Operand);

  /// x less a multiple of m, in the low words. `real` is x as a float.
  ZTURBO_INLINE static Lanes less_multiple(Ints x, Floats real, float rounder,
                                           const SmallModulus& m) {
    const auto quotient =
        bits_as<Ints>(Simd::multiply_add(rounder - Floats{}, real, m.inverse - Floats{}));
    if constexpr (requires { Simd::add_low_products(x, x, x); }) {
      return bits_as<Lanes>(Simd::add_low_products(x, quotient, m.negated - Ints{}));
    } else {
      return bits_as<Lanes>(Simd::add_word_dots(x, quotient, m.negated - Ints{}));
    }
  }

  /// The low word of each lane is the operand. A sum of bytes is a float already, and on the left
  /// its quotient is rounded down, since bytes are unsigned there.
  template <bool is_left>
  ZTURBO_INLINE static Lanes operand_from(Ints sum, const SmallModulus& m) {
    if constexpr (sizeof(Operand) == 2) return remainder(sum, m);
    return less_multiple(sum, bits_as<Floats>(sum), is_left ? 0x1p23F - 0.5F : 0x1p23F, m);
  }

 public:
  /// The low word of each lane is congruent to x, and at most m / 2 + |x| / 2^23 in magnitude.
  ZTURBO_INLINE static Lanes remainder(Ints x, const SmallModulus& m) {
    return less_multiple(x, __builtin_convertvector(x, Floats), float_rounder, m);
  }

  /// Up to `length` lanes' worth of entries, as 32-bit halves. Those that will share a packed lane
  /// have the same position.
  template <class T, std::size_t length>
  class Digits {
    static constexpr std::size_t half_count = sizeof(T) / 4;

   public:
    template <bool negates>
    ZTURBO_INLINE void set(std::size_t slot, std::size_t position, T entry, T p) {
      constexpr std::uint32_t to_signed = sizeof(Operand) == 1 ? 0 : 0x80008000;
      const T centred = entry - (entry > p / 2 ? p : 0);
      const T raised = negates ? p / 2 - centred : p / 2 + centred;
      ZTURBO_UNROLL
      for (std::size_t h = 0; h < half_count; ++h)
        halves_[slot][h][position] = static_cast<std::uint32_t>(raised >> 32 * h) ^ to_signed;
    }

    /// Stores a packed vector for each modulus, `step` bytes apart.
    template <bool is_left>
    ZTURBO_INLINE void pack(const Lifting& lifting, std::size_t position, std::byte* to,
                            std::size_t step) const {
      Ints digits[lane_depth][half_count];
      ZTURBO_UNROLL
      for (std::size_t i = 0; i < lane_depth * half_count; ++i) {
        digits[i / half_count][i % half_count] =
            load<Ints>(halves_[i / half_count][i % half_count] + position);
      }
      const SmallModulus* const end = lifting.moduli + lifting.count;
      for (const SmallModulus* m = lifting.moduli; m != end; ++m, to += step) {
        const DigitWeights& weights = is_left ? m->left : m->right;
        const auto operand = [&](std::size_t slot) __attribute__((always_inline)) {
          Ints sum = weights.start - Ints{};
          ZTURBO_UNROLL
          for (std::size_t h = 0; h < half_count; ++h)
            sum = Op::step(sum, digits[slot][h], weights.halves[h] - Ints{});
          return operand_from<is_left>(sum, *m);
        };
        if constexpr (sizeof(Operand) == 1) {
          const Lanes even = stack_words<Simd>(operand(0), operand(2));
          const Lanes odd = stack_words<Simd>(operand(1), operand(3));
          store(to, (even & 0x00ff00ff) |
                        bits_as<Lanes>(bits_as<Vector<Simd, std::uint16_t>>(odd) << 8));
        } else {
          store(to, stack_words<Simd>(operand(0), operand(1)));
        }
      }
    }

   private:
    alignas(line_bytes) std::uint32_t halves_[lane_depth][half_count][length];
  };
};

}  // namespace zturbo::kernels::simd
