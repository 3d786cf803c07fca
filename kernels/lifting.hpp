#pragma once

#include <cstddef>
#include <cstdint>

#include "kernels/product_kernel.hpp"

// The constants that lift a product mod p onto small coprime moduli m, whose product is M.
//
// With centred entries, an entry x of the integer product is below M / 2 in magnitude. The right
// operand is divided by M / m mod m, so that each modulus yields a small y, and
//
//     x = sum(y * M / m) - round(sum(y / m)) * M.
//
// That is evaluated mod p, in limbs of 16 bits. Every constant is a lane: a 32-bit group of the
// bytes or words that one multiply-add takes.

namespace zturbo::kernels {

inline constexpr std::size_t most_small_moduli = 18;
inline constexpr std::size_t most_limbs = 4;
/// A right block holds every modulus, and is still at least this wide.
inline constexpr std::size_t least_lifted_cols = 96;

/// The sum of y / m is kept with this many bits after the point, so that 1 / m fits a word.
ZTURBO_INLINE constexpr int fraction_bits(std::size_t operand_bytes) {
  return operand_bytes == 1 ? 22 : 26;
}

/// start + digits . weights is congruent to an operand. The digits are the bytes, or the words
/// less 2^15, of the centred entry plus p / 2. For bytes, that sum is read as a float.
struct DigitWeights {
  std::int32_t start;
  std::int32_t halves[2];
};

struct SmallModulus {
  /// -m in the low word.
  std::int32_t negated;
  float inverse;
  DigitWeights left;
  DigitWeights right;
};

/// What y stands for, with one modulus in each word.
struct PairWeights {
  std::int32_t fraction;
  std::int32_t limbs[most_limbs];
};

struct Lifting {
  std::size_t count;
  /// The longest k for which the moduli suffice and no sum overflows.
  std::size_t depth;
  SmallModulus moduli[most_small_moduli];
  PairWeights pairs[most_small_moduli / 2];
  /// -M mod p, in the low words.
  std::int32_t wrap[most_limbs];
  /// -p, in the low words. The top limb fills its lane.
  std::int32_t negated_prime[most_limbs];
  /// 2^(16 j) / p.
  float limb_over_p[most_limbs];
};

/// The cheapest moduli and depth for a lifted kernel. Fewer moduli allow only a shorter depth.
Lifting make_lifting(const Modulus& modulus, const ProductKernel& kernel);

}  // namespace zturbo::kernels
