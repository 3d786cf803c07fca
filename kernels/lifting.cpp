#include "kernels/lifting.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>
#include <span>
#include <stdexcept>
#include <vector>

namespace zturbo::kernels {
namespace {

__extension__ using int128 = __int128;
using Moduli = std::vector<std::uint64_t>;

/// Quotients come from floats, so a word may exceed m / 2 by this much.
constexpr std::uint64_t word_excess = 64;

/// The limits keep 2^26 / m in a word.
constexpr std::size_t deepest_lifting = 1024;
constexpr std::size_t shallowest_lifting = 64;
constexpr std::uint64_t largest_word_modulus = 8191;

/// A limb adds each y, and half of their sum for the quotient by p, times up to 2^15. This bound on
/// the sum of the y keeps that in 32 bits. A y may exceed m / 2 by 2^31 / 2^23.
constexpr std::uint64_t largest_sum_of_y = 43'000;
constexpr std::uint64_t y_excess = 256;

std::uint64_t largest_modulus(std::size_t operand_bytes, std::size_t depth, std::size_t count) {
  if (operand_bytes == 1) return 256;
  const auto largest =
      static_cast<std::uint64_t>(std::sqrt(0x7fffffff / static_cast<double>(depth)));
  return std::min({largest_word_modulus, 2 * (largest - word_excess),
                   2 * (largest_sum_of_y / count - y_excess)});
}

Moduli coprime_moduli(std::uint64_t largest, std::size_t count) {
  Moduli moduli;
  for (std::uint64_t m = largest; moduli.size() < count; --m) {
    const auto is_coprime = [m](std::uint64_t other) { return std::gcd(m, other) == 1; };
    if (std::all_of(moduli.begin(), moduli.end(), is_coprime)) moduli.push_back(m);
  }
  return moduli;
}

/// The margin below a half covers the rounding of the fractions, which is under 0.0005.
bool suffice(const Moduli& moduli, std::uint64_t p, std::size_t depth) {
  const std::uint64_t half = p / 2;
  double share = static_cast<double>(depth) * std::pow(static_cast<double>(half), 2);
  for (const std::uint64_t m : moduli) share /= static_cast<double>(m);
  return share < 0.499;
}

/// The product of the moduli other than `omitted`, mod n.
std::uint64_t product_without(const Moduli& moduli, std::uint64_t omitted, std::uint64_t n) {
  std::uint64_t product = 1;
  for (const std::uint64_t m : moduli) product = multiply_mod(product, m == omitted ? 1 : m, n);
  return product;
}

void put_in_lane(std::int32_t& lane, std::size_t slot, std::size_t bytes, std::uint64_t value) {
  const std::uint64_t field = value & ((1U << 8 * bytes) - 1);
  lane |= static_cast<std::int32_t>(field << 8 * bytes * slot);
}

/// The bits of a float that is congruent to `start`. Eight byte products move it by under 2^18, so
/// the bits still count in ones, and its quotient by m errs by under 0.54 / m. Every remainder then
/// fits a byte, as long as that error is upward for 255.
std::uint64_t as_counting_float(std::uint64_t start, std::uint64_t m) {
  static_assert(1 / 255.0F > 1 / 255.0);
  constexpr std::uint64_t least = (1 << 23) + (1 << 18);
  return std::bit_cast<std::uint32_t>(static_cast<float>(round_up(least, m) + start));
}

/// For scale * (the centred entry), mod m.
DigitWeights digit_weights(const Modulus& modulus, std::size_t operand_bytes, std::uint64_t m,
                           std::uint64_t scale) {
  const std::size_t lane_digits = 4 / operand_bytes;
  const std::uint64_t digit_bias = operand_bytes == 1 ? 0 : 1 << 15;
  DigitWeights weights{};
  std::uint64_t start = negate_mod(modulus.p / 2 % m * scale % m, m);
  std::uint64_t weight = scale;
  for (std::size_t d = 0; d < modulus.bits / 8 / operand_bytes; ++d) {
    put_in_lane(weights.halves[d / lane_digits], d % lane_digits, operand_bytes,
                2 * weight < m ? weight : weight - m);
    start = (start + digit_bias * weight) % m;
    weight = (weight << 8 * operand_bytes) % m;
  }
  weights.start =
      static_cast<std::int32_t>(operand_bytes == 1 ? as_counting_float(start, m) : start);
  return weights;
}

/// Writes a residue in signed limbs. It is centred, unless the top limb would then overflow.
void put_limbs(std::span<std::int32_t> lanes, std::size_t slot, std::uint64_t residue,
               const Modulus& modulus) {
  const std::uint64_t largest = 0x7fff7fff7fff7fffULL >> (64 - modulus.bits);
  std::uint64_t rest = residue > std::min(modulus.p / 2, largest) ? residue - modulus.p : residue;
  for (std::int32_t& lane : lanes.first(modulus.bits / 16)) {
    put_in_lane(lane, slot, 2, rest);
    rest = (rest + 0x8000) >> 16;
  }
}

void put_negated_prime(std::span<std::int32_t> lanes, std::uint64_t p) {
  auto rest = -static_cast<int128>(p);
  for (std::int32_t& lane : lanes.first(lanes.size() - 1)) {
    put_in_lane(lane, 0, 2, static_cast<std::uint64_t>(rest));
    rest = (rest + 0x8000) >> 16;
  }
  lanes.back() = static_cast<std::int32_t>(rest);
}

Lifting lifting_onto(const Moduli& moduli, std::size_t depth, const Modulus& modulus,
                     std::size_t operand_bytes) {
  Lifting lifting{};
  lifting.count = moduli.size();
  lifting.depth = depth;
  for (std::size_t i = 0; i < moduli.size(); ++i) {
    const std::uint64_t m = moduli[i];
    SmallModulus& small = lifting.moduli[i];
    put_in_lane(small.negated, 0, 2, 0 - m);
    small.inverse = 1 / static_cast<float>(m);
    small.left = digit_weights(modulus, operand_bytes, m, 1);
    small.right =
        digit_weights(modulus, operand_bytes, m, inverse_mod(product_without(moduli, m, m), m));
    PairWeights& pair = lifting.pairs[i / 2];
    put_in_lane(pair.fraction, i % 2, 2, ((1U << fraction_bits(operand_bytes)) + m / 2) / m);
    put_limbs(pair.limbs, i % 2, product_without(moduli, m, modulus.p), modulus);
  }
  put_limbs(lifting.wrap, 0, negate_mod(product_without(moduli, 0, modulus.p), modulus.p), modulus);
  put_negated_prime(std::span(lifting.negated_prime).first(modulus.bits / 16), modulus.p);
  for (std::size_t j = 0; j < most_limbs; ++j) {
    lifting.limb_over_p[j] =
        static_cast<float>(static_cast<double>(1ULL << 16 * j) / static_cast<double>(modulus.p));
  }
  return lifting;
}

}  // namespace

Lifting make_lifting(const Modulus& modulus, const ProductKernel& kernel) {
  const std::size_t operand_bytes = kernel.arithmetic == Arithmetic::lifted_bytes ? 1 : 2;
  // Fewer moduli than this cannot hold even one term. Every change of prime makes a new plan.
  const std::size_t modulus_bits = std::bit_width(largest_modulus(operand_bytes, 1, 1) - 1);
  const std::size_t fewest = 2 * (std::bit_width(modulus.p) - 2) / modulus_bits + 1;
  // Each modulus multiplies, and is reduced once for each depth. Joining is as many more as bytes.
  const auto cycles_of_a_term = [&](std::size_t count, std::size_t depth) {
    const std::size_t reductions = count + modulus.bits / 8;
    return static_cast<double>(count) * kernel.cost.multiply_add +
           static_cast<double>(reductions) * kernel.cost.out_entry / static_cast<double>(depth);
  };
  Moduli best;
  std::size_t best_depth = 0;
  for (std::size_t count = fewest; count <= most_small_moduli; ++count) {
    // The recursions cut k at powers of two. To reach one, the block may grow by a third.
    const std::size_t fitting = kernel.blocking.block_area / count / least_lifted_cols * 4 / 3;
    for (std::size_t depth = std::bit_floor(std::min(deepest_lifting, fitting));
         depth >= shallowest_lifting; depth /= 2) {
      if (!best.empty() &&
          cycles_of_a_term(count, depth) >= cycles_of_a_term(best.size(), best_depth)) {
        break;
      }
      Moduli moduli = coprime_moduli(largest_modulus(operand_bytes, depth, count), count);
      if (!suffice(moduli, modulus.p, depth)) continue;
      best = std::move(moduli);
      best_depth = depth;
    }
  }
  if (best.empty()) throw std::logic_error("the kernel's blocking needs too many small moduli");
  return lifting_onto(best, best_depth, modulus, operand_bytes);
}

}  // namespace zturbo::kernels
