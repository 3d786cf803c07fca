#pragma once

#include <cstddef>
#include <cstdint>

/// For helpers that several instruction sets share. An out-of-line copy compiled for AVX-512
/// could otherwise be the one that the linker keeps for every caller.
#define ZTURBO_INLINE inline __attribute__((always_inline))

namespace zturbo::kernels {

inline constexpr std::size_t line_bytes = 64;

ZTURBO_INLINE constexpr std::size_t divide_up(std::size_t n, std::size_t unit) {
  return (n + unit - 1) / unit;
}

ZTURBO_INLINE constexpr std::size_t round_up(std::size_t n, std::size_t unit) {
  return divide_up(n, unit) * unit;
}

/// The columns that a Block's rows are padded to: whole cache lines, and whole vectors of 32-bit
/// lanes, so that no kernel has a tail to handle.
ZTURBO_INLINE constexpr std::size_t padded_cols(std::size_t cols, unsigned bits) {
  const std::size_t unit = bits == 1 ? 512 : bits == 8 ? 64 : bits == 16 ? 32 : 16;
  return (cols + unit - 1) & ~(unit - 1);
}

ZTURBO_INLINE constexpr std::size_t padded_bytes(std::size_t cols, unsigned bits) {
  return padded_cols(cols, bits) * bits / 8;
}

/// Row-major memory, which is all that a kernel sees of a matrix. Each row starts on a
/// cache line and is padded with zeros. Over GF(2), column j is bit j % 64 of word j / 64.
struct Block {
  std::byte* data = nullptr;
  std::size_t stride = 0;  ///< In bytes.
  std::size_t rows = 0;
  std::size_t cols = 0;

  template <class T = std::byte>
  [[nodiscard]] ZTURBO_INLINE T* row(std::size_t i) const {
    return reinterpret_cast<T*>(data + i * stride);
  }

  [[nodiscard]] ZTURBO_INLINE Block row_range(std::size_t first, std::size_t count) const {
    return {row(first), stride, count, cols};
  }
};

/// Calls `use` with a zero of the unsigned type that has `bits` bits, from 8 to 64.
template <class Use>
ZTURBO_INLINE decltype(auto) with_entry_type(unsigned bits, Use&& use) {
  if (bits == 8) return use(std::uint8_t{});
  if (bits == 16) return use(std::uint16_t{});
  if (bits == 32) return use(std::uint32_t{});
  return use(std::uint64_t{});
}

}  // namespace zturbo::kernels
