#pragma once

#include "kernels/simd/combinations.hpp"
#include "kernels/simd/montgomery.hpp"

namespace zturbo::kernels::simd {

/// Entries of 64 bits, whose products no vector instruction gives. A sum ends with Montgomery's
/// reduction of each word but its highest. Each of those divides by 2^64, and the multipliers are
/// kept times that much.
template <InstructionSet Simd>
class WideCombinations {
  using Word = std::uint64_t;

 public:
  using Value = Word;
  static constexpr std::size_t lanes = 2;

  WideCombinations(const Modulus& modulus, std::size_t most_terms)
      : field_(modulus),
        p_(modulus.p),
        inverse_(modulus.inverse),
        largest_multiple_(largest_multiple(p_, most_terms)),
        has_three_words_(largest_multiple_ >> 63 != 0),
        to_multiplier_(field_.prepare(has_three_words_ ? modulus.radix_squared : modulus.radix)) {}

  ZTURBO_INLINE static Value to_value(Word entry) { return entry; }
  ZTURBO_INLINE static Value to_factor(Word entry) { return entry; }
  ZTURBO_INLINE static Word to_entry(Value value) { return value; }

  [[nodiscard]] ZTURBO_INLINE Word multiplier_to_entry(Value value) const {
    return has_three_words_ ? reduced<true>({value, 0, 0})
                            : field_.subtract(0, multiple_above(value));
  }

  void subtract(const Combination<Value>& combination) const {
    has_three_words_ ? subtract_sums<true>(combination) : subtract_sums<false>(combination);
  }

  void scale(Value* row, std::size_t first, std::size_t end, Word factor) const {
    const Residues<Word> field = field_;
    const auto prepared = field.prepare(field.multiply(factor, to_multiplier_));
    for (std::size_t j = first; j < end; ++j) row[j] = field.multiply(row[j], prepared);
  }

 private:
  struct Sum {
    Word low;
    Word high;
    Word top;
  };

  /// The least p * 2^s whose double bounds the high word of a sum, or 0 if p does.
  static uint128 largest_multiple(Word p, std::size_t terms) {
    uint128 bound = p;
    for (uint128 excess = uint128{p} * terms >> 64; excess != 0; excess /= 2) bound *= 2;
    return bound == p ? 0 : bound / 2;
  }

  /// The sum over 2^64, or with three words over 2^128.
  template <bool has_top>
  [[nodiscard]] ZTURBO_INLINE Word reduced(const Sum& sum) const {
    if constexpr (has_top) {
      const Word low = sum.high + (p_ - multiple_above(sum.low));
      return field_.subtract(sum.top + static_cast<Word>(low < sum.high), multiple_above(low));
    } else {
      Word high = sum.high;
      for (auto multiple = static_cast<Word>(largest_multiple_); multiple >= p_; multiple /= 2)
        high = smaller(high, high - multiple);
      return field_.subtract(high, multiple_above(sum.low));
    }
  }

  /// The high word of the multiple of p that has this low word.
  [[nodiscard]] ZTURBO_INLINE Word multiple_above(Word low) const {
    const Word quotient = low * inverse_;
    return static_cast<Word>(uint128{quotient} * p_ >> 64);
  }

  /// A function of its own, since inside a larger one GCC runs out of registers for 128-bit sums.
  template <bool has_top>
  __attribute__((noinline)) static void add_terms(const Word* factor, const Word* end,
                                                  const Word* entries, std::size_t stride,
                                                  Sum (&results)[lanes]) {
    uint128 sums[lanes] = {};
    Word tops[lanes] = {};
    for (; factor != end; ++factor, entries += stride) {
      ZTURBO_UNROLL
      for (std::size_t lane = 0; lane < lanes; ++lane) {
        const uint128 term = uint128{*factor} * entries[lane];
        sums[lane] += term;
        if constexpr (has_top) tops[lane] += static_cast<Word>(sums[lane] < term);
      }
      asm("" : "+r"(entries));  // Or GCC adds a second loop for a stride of 1.
    }
    ZTURBO_UNROLL
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      store(&results[lane], sums[lane]);
      if constexpr (has_top) results[lane].top = tops[lane];
    }
  }

  template <bool has_top>
  ZTURBO_INLINE void subtract_sums(const Combination<Value>& c) const {
    if (c.count == 0) return;
    Word factors[most_direct_pivots(64)];
    for (std::size_t k = 0; k < c.count; ++k)
      factors[k] = c.factors[signed_size(k) * c.factor_stride];
    for (std::size_t j = c.first / lanes * lanes; j < c.end; j += lanes) {
      const std::size_t skipped = c.is_triangle ? j : 0;
      Sum sums[lanes];
      add_terms<has_top>(factors + skipped, factors + c.count, c.rows + skipped * c.stride + j,
                         c.stride, sums);
      ZTURBO_UNROLL
      for (std::size_t lane = 0; lane < lanes; ++lane)
        c.row[j + lane] = field_.subtract(c.row[j + lane], reduced<has_top>(sums[lane]));
    }
  }

  Residues<Word> field_;
  Word p_;
  Word inverse_;
  uint128 largest_multiple_;
  bool has_three_words_;
  Residues<Word>::Factor to_multiplier_;
};

}  // namespace zturbo::kernels::simd
