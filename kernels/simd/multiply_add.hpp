#pragma once

#include "kernels/product_kernel.hpp"
#include "kernels/simd/vector.hpp"

// The multiply-adds that a RegisterTile can be built on. Each has:
//   step(accumulator, left, right)   one lane-wise multiply-add;
//   relieve(accumulator, sum)        makes room in an accumulator, if has_relief;
//   finish(accumulator, sum)         leaves the exact total, or one congruent to it, in `sum`.

namespace zturbo::kernels::simd {

template <InstructionSet Set>
class Doubles {
 public:
  using Simd = Set;
  using Operand = double;
  using Sum = double;
  using Accumulator = Vector<Simd, double>;
  static constexpr Arithmetic arithmetic = Arithmetic::doubles;
  static constexpr bool has_relief = true;
  static constexpr bool spills = false;

  explicit Doubles(std::uint64_t p) : minus_p_(-static_cast<double>(p)), inverse_(1 / -minus_p_) {}

  ZTURBO_INLINE static Accumulator step(Accumulator sum, Accumulator left, Accumulator right) {
    return Simd::multiply_add(sum, left, right);
  }

  ZTURBO_INLINE void relieve(Accumulator& held, Accumulator& /*sum*/) const {
    constexpr Accumulator zero{};
    const Accumulator quotient =
        step(double_rounder - zero, held, inverse_ - zero) - double_rounder;
    held = step(held, quotient, minus_p_ - zero);
  }

  ZTURBO_INLINE static void finish(Accumulator held, Accumulator& sum) { sum = held; }

 private:
  double minus_p_;
  double inverse_;
};

/// Dot products of 2 words or 4 bytes, straight into 32-bit sums.
template <InstructionSet Set, class Integer>
struct Dots {
  using Simd = Set;
  using Operand = Integer;
  using Sum = std::int32_t;
  using Accumulator = Vector<Simd, Sum>;
  static constexpr Arithmetic arithmetic =
      sizeof(Integer) == 1 ? Arithmetic::bytes : Arithmetic::words;
  static constexpr bool has_relief = false;
  static constexpr bool spills = false;

  explicit Dots(std::uint64_t /*p*/) {}

  ZTURBO_INLINE static Accumulator step(Accumulator sum, Accumulator left, Accumulator right) {
    if constexpr (sizeof(Integer) == 1) {
      return Simd::add_byte_dots(sum, left, right);
    } else {
      return Simd::add_word_dots(sum, left, right);
    }
  }

  ZTURBO_INLINE static void finish(Accumulator held, Accumulator& sum) { sum = held; }
};

template <InstructionSet Simd>
using Bytes = Dots<Simd, std::int8_t>;
template <InstructionSet Simd>
using Words = Dots<Simd, std::int16_t>;

/// Bytes without VNNI: each half of a lane sums two products in 16 bits.
template <InstructionSet Set>
struct ShortBytes {
  using Simd = Set;
  using Operand = std::int8_t;
  using Sum = std::int32_t;
  using Sums = Vector<Simd, Sum>;
  using Accumulator = Vector<Simd, std::int16_t>;
  static constexpr Arithmetic arithmetic = Arithmetic::short_bytes;
  static constexpr bool has_relief = true;
  static constexpr bool spills = true;

  explicit ShortBytes(std::uint64_t /*p*/) {}

  ZTURBO_INLINE static Accumulator step(Accumulator sum, Sums left, Sums right) {
    return Simd::add_byte_pairs(sum, left, right);
  }

  ZTURBO_INLINE void relieve(Accumulator& held, Sums& sum) const {
    finish(held, sum);
    held = Accumulator{};
  }

  ZTURBO_INLINE static void finish(Accumulator held, Sums& sum) {
    sum = Simd::add_word_dots(sum, bits_as<Sums>(held), Sums{} + 0x00010001);
  }
};

}  // namespace zturbo::kernels::simd
