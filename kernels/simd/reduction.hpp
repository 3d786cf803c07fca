#pragma once

#include "kernels/product_kernel.hpp"
#include "kernels/simd/montgomery.hpp"
#include "kernels/simd/vector.hpp"

// From the exact sums of a pass back to residues: out += weight * sum mod p.
// kernels/plan.cpp keeps the sums within the bounds that are stated here.

namespace zturbo::kernels::simd {

ZTURBO_INLINE std::int64_t centred(std::uint64_t residue, std::uint64_t p) {
  return static_cast<std::int64_t>(residue > p / 2 ? residue - p : residue);
}

/// The residue of an integer of at most about p / 2, from its low bits and an estimate of its
/// `share` of p. Near p / 2 the sign bit can wrap, and near zero the estimate's sign is unsure.
template <class T, class Real>
ZTURBO_INLINE T residue_from(T low_bits, Real share, T p) {
  const bool has_sign_bit = static_cast<std::make_signed_t<T>>(low_bits) < 0;
  const bool negative = (share < Real{-0.25}) | ((share < Real{0.25}) & has_sign_bit);
  return negative ? low_bits + p : low_bits;
}

/// Remainders of integers in (-p, p), by a floating-point quotient.
template <InstructionSet Simd, class Sum>
class Remainder {
  static constexpr bool is_double = std::is_same_v<Sum, double>;
  using Real = std::conditional_t<is_double, double, float>;

 public:
  explicit Remainder(std::uint64_t p)
      : p_(static_cast<Sum>(p)), inverse_(1 / static_cast<Real>(p)) {}

  /// Needs |x| + p <= 2^53 for a double, and |x| <= 2^21 p with |x| + p < 2^31 for an integer.
  ZTURBO_INLINE Sum operator()(Sum x) const {
    if constexpr (is_double) {
      const double quotient = multiply_add<Simd>(x, inverse_, double_rounder) - double_rounder;
      return multiply_add<Simd>(-quotient, p_, x);
    } else {
      const float rounded = multiply_add<Simd>(static_cast<float>(x), inverse_, float_rounder);
      return x - (bits_as<Sum>(rounded) - bits_as<Sum>(float_rounder)) * p_;
    }
  }

  /// For p below 2^8, where the low words of x and of its quotient are enough.
  [[nodiscard]] ZTURBO_INLINE std::uint8_t small_residue(std::int32_t x) const {
    using Word = std::uint16_t;
    const float rounded = multiply_add<Simd>(static_cast<float>(x), inverse_, float_rounder);
    const auto quotient = static_cast<Word>(bits_as<std::uint32_t>(rounded));
    const auto plain = static_cast<Word>(static_cast<Word>(x) - quotient * static_cast<Word>(p_));
    const auto raised = static_cast<Word>(plain + static_cast<Word>(p_));
    // Without this name GCC narrows both sides first, and then misses the minimum.
    const Word residue = plain < raised ? plain : raised;
    return static_cast<std::uint8_t>(residue);
  }

  [[nodiscard]] ZTURBO_INLINE std::uint32_t residue(Sum x) const {
    const Sum remainder = (*this)(x);
    if constexpr (is_double) {
      return static_cast<std::uint32_t>(bits_as<std::uint64_t>(
          remainder + (remainder < 0 ? double_rounder + p_ : double_rounder)));
    } else {
      const auto plain = static_cast<std::uint32_t>(remainder);
      const auto raised = static_cast<std::uint32_t>(remainder + p_);
      return plain < raised ? plain : raised;
    }
  }

 private:
  Sum p_;
  Real inverse_;
};

inline constexpr std::size_t narrowest_sums = 16;

/// The sums that add_sums reads for a row of `cols` entries, so that its loops have no tail.
template <InstructionSet Simd>
ZTURBO_INLINE std::size_t summed_cols(std::size_t cols, std::size_t entry_bytes) {
  const std::size_t unit = Simd::bytes >> __builtin_ctzll(entry_bytes);
  return cols <= narrowest_sums ? narrowest_sums : (cols + unit - 1) & ~(unit - 1);
}

/// For entries of up to 32 bits. Their weights are small, so weight * p is a valid sum.
template <InstructionSet Simd, class T, class Sum>
requires(sizeof(T) < 8) void add_sums(const Pass& pass, const Sum* sums, std::size_t sums_stride,
                                      const Block out) {
  const Remainder<Simd, Sum> remainder(pass.modulus.p);
  const auto weight = static_cast<Sum>(centred(pass.weight, pass.modulus.p));
  const auto update_each = [&](auto update) {
    for (std::size_t i = 0; i < out.rows; ++i) {
      T* __restrict const row = out.row<T>(i);
      const Sum* __restrict const from = sums + i * sums_stride;
      if (out.cols <= narrowest_sums) {
        for (std::size_t j = 0; j < narrowest_sums; ++j) row[j] = update(row[j], from[j]);
      } else {
        for (std::size_t j = 0; j < summed_cols<Simd>(out.cols, sizeof(T)); ++j)
          row[j] = update(row[j], from[j]);
      }
    }
  };
  if constexpr (sizeof(T) == 1 && std::is_integral_v<Sum>) {
    // Bytes take one pass, so the weight is 1 or -1. Narrowing first fills the vectors.
    const Residues<T> field(pass.modulus);
    if (weight == 1)
      return update_each(
          [=](T entry, Sum sum) { return field.add(entry, remainder.small_residue(sum)); });
    update_each(
        [=](T entry, Sum sum) { return field.subtract(entry, remainder.small_residue(sum)); });
  } else {
    const auto add_each = [&](auto weigh) {
      update_each([=](T entry, Sum sum) __attribute__((always_inline)) {
        // Flipping the top bit makes a 32-bit entry signed, which every instruction set converts.
        const Sum value =
            sizeof(T) == 4 ? static_cast<Sum>(static_cast<std::int32_t>(entry ^ 1U << 31) + 0x1p31)
                           : static_cast<Sum>(static_cast<std::int32_t>(entry));
        return static_cast<T>(remainder.residue(value + weigh(sum)));
      });
    };
    if (weight == 1) return add_each([](Sum sum) { return sum; });
    if (weight == -1) return add_each([](Sum sum) { return -sum; });
    add_each([=](Sum sum) { return remainder(sum) * weight; });
  }
}

/// For 64-bit entries, with any weight and sums of up to 2^53.
template <InstructionSet Simd, std::same_as<std::uint64_t> T>
void add_sums(const Pass& pass, const double* sums, std::size_t sums_stride, const Block out) {
  const T p = pass.modulus.p;
  const Residues<T> field(pass.modulus);
  const auto add_each = [&](std::size_t cols, auto weigh) {
    for (std::size_t i = 0; i < out.rows; ++i) {
      T* __restrict const row = out.row<T>(i);
      const double* __restrict const from = sums + i * sums_stride;
      for (std::size_t j = 0; j < cols; ++j) row[j] = field.add(row[j], weigh(from[j]));
    }
  };
  if constexpr (Simd::bytes == 64) {
    // AVX-512 has 64-bit conversions and low products. The quotient of sum * weight by p comes
    // from weight / p in two doubles, and the remainder is then right mod 2^64.
    const auto weight = static_cast<T>(centred(pass.weight, p));
    const double ratio = pass.weight_over_p[0];
    const double ratio_error = pass.weight_over_p[1];
    add_each(round_up(out.cols, 8), [=](double sum) {
      const double coarse = __builtin_rint(sum * ratio);
      const double rest = __builtin_fma(sum, ratio_error, __builtin_fma(sum, ratio, -coarse));
      const double fine = __builtin_rint(rest);
      const T remainder = static_cast<T>(static_cast<std::int64_t>(sum)) * weight -
                          static_cast<T>(static_cast<std::int64_t>(coarse + fine)) * p;
      return residue_from(remainder, rest - fine, p);
    });
  } else {
    const auto weight = field.prepare(pass.weight);
    const T multiple_of_p = ((T{1} << 53) / p + 1) * p;
    add_each(out.cols, [=](double sum) {
      const auto value = static_cast<std::int64_t>(sum);
      return field.multiply(static_cast<T>(value) + (multiple_of_p & static_cast<T>(value >> 63)),
                            weight);
    });
  }
}

}  // namespace zturbo::kernels::simd
