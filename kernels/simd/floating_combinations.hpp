#pragma once

#include "kernels/simd/combinations.hpp"

namespace zturbo::kernels::simd {

/// Entries of up to 32 bits, centred on zero, as floats or doubles. The widest take their factors
/// in two halves of 16 bits.
template <InstructionSet Simd, class T>
class FloatingCombinations {
  static constexpr bool splits = sizeof(T) == 4;

 public:
  using Value = std::conditional_t<sizeof(T) == 1, float, double>;
  using Values = Vector<Simd, Value>;
  static constexpr std::size_t lanes = Simd::bytes / sizeof(Value);
  static constexpr bool fills_both_sums = splits;

  FloatingCombinations(const Modulus& modulus, std::size_t /*most_terms*/)
      : p_(static_cast<Value>(static_cast<std::int64_t>(modulus.p))), inverse_(1 / p_) {}

  ZTURBO_INLINE static Value to_value(T entry) {
    // Flipping the top bit makes a 32-bit entry signed, which every instruction set converts.
    if constexpr (splits) return static_cast<std::int32_t>(entry ^ 1U << 31) + 0x1p31;
    return static_cast<Value>(static_cast<std::int32_t>(entry));
  }

  [[nodiscard]] ZTURBO_INLINE T to_entry(Value value) const {
    using Bits = std::conditional_t<sizeof(Value) == 4, std::uint32_t, std::uint64_t>;
    const Bits is_negative = 0 - static_cast<Bits>(value < 0);
    const auto raise = bits_as<Value>(bits_as<Bits>(p_) & is_negative);
    return static_cast<T>(bits_as<Bits>(value + raise + rounder));
  }

  [[nodiscard]] ZTURBO_INLINE T multiplier_to_entry(Value value) const { return to_entry(value); }

  /// Factors have to be centred, as results are.
  [[nodiscard]] ZTURBO_INLINE Value to_factor(T entry) const {
    const Value value = to_value(entry);
    return value - (value * inverse_ + rounder - rounder) * p_;
  }

  ZTURBO_INLINE void subtract(const Combination<Value>& c) const { subtract_in_strips(*this, c); }

  /// The factor is a pivot's inverse, and the last to arrive. So it is the entries that are split.
  ZTURBO_INLINE void scale(Value* row, std::size_t first, std::size_t end, T factor) const {
    const Values whole = static_cast<Value>(std::int64_t{factor}) - Values{};
    for (std::size_t j = first / lanes * lanes; j < end; j += lanes) {
      const auto x = load<Values>(row + j);
      const Values high = high_half(x);
      store(row + j, reduced(splits ? joined((x - high) * whole, high * (1 / half_word) * whole)
                                    : x * whole));
    }
  }

  ZTURBO_INLINE static void add_term(Values& sum, Values& other_sum, Values entries,
                                     Values factor) {
    sum = add_product(sum, entries, splits ? factor - high_half(factor) : factor);
    if constexpr (splits) other_sum = add_product(other_sum, entries, high_half(factor));
  }

  [[nodiscard]] ZTURBO_INLINE Values difference(Values x, Values sum, Values other_sum) const {
    return reduced(splits ? joined(x - sum, other_sum * (-1 / half_word)) : x - sum - other_sum);
  }

 private:
  static constexpr Value rounder = sizeof(Value) == 4 ? float_rounder : double_rounder;
  static constexpr Value half_word = 0x1p16;

  ZTURBO_INLINE static Values add_product(Values sum, Values a, Values b) {
    if constexpr (Simd::has_fma) {
      return Simd::multiply_add(sum, a, b);
    } else {
      return sum + a * b;
    }
  }

  [[nodiscard]] ZTURBO_INLINE Values reduced(Values x) const {
    const Values quotient = add_product(rounder - Values{}, x, inverse_ - Values{}) - rounder;
    return add_product(x, quotient, -p_ - Values{});
  }

  /// The nearest multiple of 2^16. It and the rest each have 15 bits and a sign, or hardly more.
  ZTURBO_INLINE static Values high_half(Values factor) {
    return factor + half_word * rounder - half_word * rounder;
  }

  /// A small number that is congruent to the sums of the products with the two halves: low + 2^16 *
  /// high.
  [[nodiscard]] ZTURBO_INLINE Values joined(Values low, Values high) const {
    return add_product(low, reduced(high), half_word - Values{});
  }

  Value p_;
  Value inverse_;
};

}  // namespace zturbo::kernels::simd
