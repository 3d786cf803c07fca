#pragma once

#include <utility>

#include "kernels/lifting.hpp"
#include "kernels/simd/vector.hpp"

namespace zturbo::kernels::simd {

/// The second half of lifting: from the y of each small modulus to entries of type T.
template <InstructionSet Simd, class T>
class ChineseRemainder {
  using Ints = Vector<Simd, std::int32_t>;
  using Lanes = Vector<Simd, std::uint32_t>;
  using Floats = Vector<Simd, float>;
  using Entries = Vector<Simd, T>;

  static constexpr std::size_t lanes = Simd::bytes / 4;
  static constexpr std::size_t limb_count = sizeof(T) / 2;
  static constexpr std::size_t top = limb_count - 1;

 public:
  /// Integers that are congruent mod p to those of one vector of columns.
  using Limbs = Ints[limb_count];

  /// Vectors that share each load of a weight.
  static constexpr std::size_t together = 2;

  /// `y` has two moduli to a lane, and the next two `stride` vectors on.
  template <int point>
  ZTURBO_INLINE static void join(const Lifting& lifting, const Lanes* y, std::size_t stride,
                                 Limbs* to) {
    Ints fractions[together];
    Limbs sums[together];
    const auto add_pair = [&]<bool is_first>(const PairWeights& pair)
        __attribute__((always_inline)) {
      ZTURBO_UNROLL
      for (std::size_t v = 0; v < together; ++v) {
        const auto words = bits_as<Ints>(y[v]);
        fractions[v] = Simd::add_word_dots(is_first ? (1 << (point - 1)) - Ints{} : fractions[v],
                                           words, pair.fraction - Ints{});
        ZTURBO_UNROLL
        for (std::size_t j = 0; j < limb_count; ++j)
          sums[v][j] =
              Simd::add_word_dots(is_first ? Ints{} : sums[v][j], words, pair.limbs[j] - Ints{});
      }
      y += stride;
    };
    add_pair.template operator()<true>(lifting.pairs[0]);
    _Pragma("GCC unroll 1") for (std::size_t pair = 1; 2 * pair < lifting.count; ++pair)
        add_pair.template operator()<false>(lifting.pairs[pair]);
    ZTURBO_UNROLL
    for (std::size_t v = 0; v < together; ++v) {
      ZTURBO_UNROLL
      for (std::size_t j = 0; j < limb_count; ++j)
        to[v][j] = Simd::add_word_dots(sums[v][j], fractions[v] >> point, lifting.wrap[j] - Ints{});
    }
  }

  /// Takes the nearest multiple of p out of the limbs.
  ZTURBO_INLINE static void reduce(const Lifting& lifting, Limbs& limbs) {
    Floats estimate = {};
    ZTURBO_UNROLL
    for (std::size_t j = 0; j < limb_count; ++j) {
      estimate = Simd::multiply_add(estimate, __builtin_convertvector(limbs[j], Floats),
                                    lifting.limb_over_p[j] - Floats{});
    }
    const auto quotient =
        bits_as<Lanes>(estimate + float_rounder) - bits_as<std::uint32_t>(float_rounder);
    ZTURBO_UNROLL
    for (std::size_t j = 0; j < top; ++j) {
      limbs[j] =
          Simd::add_word_dots(limbs[j], bits_as<Ints>(quotient), lifting.negated_prime[j] - Ints{});
    }
    limbs[top] = wrapping_sum<Simd>(
        limbs[top],
        bits_as<Ints>(quotient * static_cast<std::uint32_t>(lifting.negated_prime[top])));
  }

  /// Subtracts reduced limbs from as many entries.
  ZTURBO_INLINE static void subtract(const Limbs& limbs, T p, T* entries) {
    Lanes carried[limb_count] = {bits_as<Lanes>(limbs[0])};
    ZTURBO_UNROLL
    for (std::size_t j = 1; j < limb_count; ++j)
      carried[j] = bits_as<Lanes>(limbs[j] + (bits_as<Ints>(carried[j - 1]) >> 16));
    const auto sign = bits_as<Lanes>(bits_as<Ints>(carried[top]) >> 31);
    const Lanes low = stack_words<Simd>(carried[0], carried[1]);
    if constexpr (sizeof(T) == 4) {
      subtract(low, sign, p, entries);
    } else {
      const Lanes high = stack_words<Simd>(carried[2], carried[3]);
      subtract(zip<0>(low, high), zip<0>(sign, sign), p, entries);
      subtract(zip<lanes / 2>(low, high), zip<lanes / 2>(sign, sign), p, entries + lanes / 2);
    }
  }

 private:
  /// The lanes of a and b in turn, from `first` on.
  template <std::size_t first, std::size_t... i>
  ZTURBO_INLINE static Entries zip(Lanes a, Lanes b, std::index_sequence<i...>) {
    return bits_as<Entries>(__builtin_shufflevector(a, b, (first + i / 2 + i % 2 * lanes)...));
  }

  template <std::size_t first>
  ZTURBO_INLINE static Entries zip(Lanes a, Lanes b) {
    return zip<first>(a, b, std::make_index_sequence<lanes>());
  }

  ZTURBO_INLINE static void subtract(Entries value, Entries sign, T p, T* entries) {
    const Entries residue = value + (sign & p);
    const auto before = load<Entries>(entries);
    store(entries, before - residue + (bits_as<Entries>(before < residue) & p));
  }
};

}  // namespace zturbo::kernels::simd
