#pragma once

#include <concepts>
#include <cstddef>
#include <cstdint>
#include <type_traits>
#include <utility>

#include "kernels/block.hpp"

// The code in this folder is compiled once for each instruction set. All of it is either always
// inlined or a template on that set's own Simd type, so no two sets share a symbol.

/// Unrolls a loop over registers, so that the array that it indexes needs no memory.
#define ZTURBO_UNROLL _Pragma("GCC unroll 32")

namespace zturbo::kernels::simd {

template <class T>
concept InstructionSet = requires {
  { T::bytes } -> std::convertible_to<std::size_t>;  // The width of a register.
  { T::has_fma } -> std::convertible_to<bool>;
};

template <class T, std::size_t bytes>
struct VectorOf {
  typedef T type __attribute__((vector_size(bytes)));  // NOLINT(modernize-use-using): GCC needs it
};

template <InstructionSet Simd, class T>
using Vector = typename VectorOf<T, Simd::bytes>::type;

template <class To, class From>
ZTURBO_INLINE To bits_as(const From& from) {
  return __builtin_bit_cast(To, from);
}

template <class T>
ZTURBO_INLINE T load(const void* from) {
  T value;
  __builtin_memcpy(&value, from, sizeof value);
  return value;
}

template <class T>
ZTURBO_INLINE void store(void* to, const T& value) {
  __builtin_memcpy(to, &value, sizeof value);
}

/// Has an x86 compiler hold the vector in a register at this point, so that it neither regroups nor
/// repeats what led to it. A software model's vector is too wide for that.
template <class AnyVector>
ZTURBO_INLINE void pin([[maybe_unused]] AnyVector& vector) {
#if defined(__AVX512F__)
  asm("" : "+v"(vector));
#elif defined(__AVX2__)
  if constexpr (sizeof vector <= 32) asm("" : "+x"(vector));
#endif
}

ZTURBO_INLINE constexpr std::size_t smaller(std::size_t a, std::size_t b) { return a < b ? a : b; }

/// The table kernels store their left panel by columns of 64-bit words, so that a sweep reads it in
/// order. A column is an odd number of lines.
ZTURBO_INLINE constexpr std::size_t word_column_stride(std::size_t rows) {
  return round_up(rows, 8) | 8;
}

/// A sum of 32-bit lanes that may wrap.
template <InstructionSet Simd>
ZTURBO_INLINE Vector<Simd, std::int32_t> wrapping_sum(Vector<Simd, std::int32_t> a,
                                                      Vector<Simd, std::int32_t> b) {
  using Unsigned = Vector<Simd, std::uint32_t>;
  return bits_as<Vector<Simd, std::int32_t>>(bits_as<Unsigned>(a) + bits_as<Unsigned>(b));
}

template <InstructionSet Simd, std::size_t gap = Simd::bytes / 8>
ZTURBO_INLINE std::uint32_t or_of_lanes(Vector<Simd, std::uint32_t> lanes) {
  if constexpr (gap == 0) {
    return lanes[0];
  } else {
    return [&]<std::size_t... i>(std::index_sequence<i...>) __attribute__((always_inline)) {
      return or_of_lanes<Simd, gap / 2>(lanes |
                                        __builtin_shufflevector(lanes, lanes, (i ^ gap)...));
    }
    (std::make_index_sequence<Simd::bytes / 4>());
  }
}

/// In each lane, the low word of `low` under that of `high`.
template <InstructionSet Simd, class Lanes = Vector<Simd, std::uint32_t>>
ZTURBO_INLINE Lanes stack_words(Lanes low, Lanes high) {
  if constexpr (Simd::bytes == 64) {
    return (low & 0xffff) | high << 16;  // One instruction of ternary logic after the shift.
  } else {
    using Words = Vector<Simd, std::uint16_t>;
    constexpr std::size_t count = Simd::bytes / 2;
    return [&]<std::size_t... i>(std::index_sequence<i...>) __attribute__((always_inline)) {
      return bits_as<Lanes>(__builtin_shufflevector(bits_as<Words>(low), bits_as<Words>(high << 16),
                                                    (i + i % 2 * count)...));
    }
    (std::make_index_sequence<count>());
  }
}

/// a * b + c, for scalars in a loop that the compiler vectorises.
template <InstructionSet Simd, class Real>
ZTURBO_INLINE Real multiply_add(Real a, Real b, Real c) {
  if constexpr (!Simd::has_fma) {
    return a * b + c;
  } else if constexpr (std::is_same_v<Real, float>) {
    return __builtin_fmaf(a, b, c);
  } else {
    return __builtin_fma(a, b, c);
  }
}

/// Adding one of these to a small number rounds it to an integer, in the low bits of the sum.
inline constexpr double double_rounder = 0x1.8p52;
inline constexpr float float_rounder = 0x1.8p23F;

}  // namespace zturbo::kernels::simd
