#pragma once

#include <array>
#include <concepts>
#include <cstdint>

// The Morton-hybrid index: tiles follow each other in Z order, and are row-major inside.
//
//   z = | tile row and tile column bits, interleaved | row in the tile | column in the tile |

namespace zturbo::kernels {

/// A way to move the low 32 bits of a word to its even positions, and back.
template <class T>
concept Interleaver = requires(std::uint64_t word) {
  { T::spread(word) } -> std::same_as<std::uint64_t>;
  { T::gather(word) } -> std::same_as<std::uint64_t>;
};

inline constexpr std::uint64_t even_bits = 0x5555555555555555;

struct ByShifts {
  static constexpr std::uint64_t spread(std::uint64_t x) {
    x &= 0x00000000ffffffff;
    x = (x | x << 16) & 0x0000ffff0000ffff;
    x = (x | x << 8) & 0x00ff00ff00ff00ff;
    x = (x | x << 4) & 0x0f0f0f0f0f0f0f0f;
    x = (x | x << 2) & 0x3333333333333333;
    return (x | x << 1) & even_bits;
  }

  static constexpr std::uint64_t gather(std::uint64_t x) {
    x &= even_bits;
    x = (x | x >> 1) & 0x3333333333333333;
    x = (x | x >> 2) & 0x0f0f0f0f0f0f0f0f;
    x = (x | x >> 4) & 0x00ff00ff00ff00ff;
    x = (x | x >> 8) & 0x0000ffff0000ffff;
    return (x | x >> 16) & 0x00000000ffffffff;
  }
};

struct ByTable {
  static std::uint64_t spread(std::uint64_t x) {
    return spread_byte[x & 0xff] | spread_byte[x >> 8 & 0xff] << 16 |
           spread_byte[x >> 16 & 0xff] << 32 | spread_byte[x >> 24 & 0xff] << 48;
  }

  static std::uint64_t gather(std::uint64_t x) {
    // Folding puts the even bits of a 16-bit group's upper byte in the odd bits of its lower one.
    x &= even_bits;
    x |= x >> 7;
    return unshuffle_byte[x & 0xff] | unshuffle_byte[x >> 16 & 0xff] << 8 |
           unshuffle_byte[x >> 32 & 0xff] << 16 | unshuffle_byte[x >> 48 & 0xff] << 24;
  }

 private:
  using Table = std::array<std::uint64_t, 256>;

  static constexpr Table spread_byte = [] {
    Table table{};
    for (unsigned byte = 0; byte < 256; ++byte) {
      for (unsigned bit = 0; bit < 8; ++bit) table[byte] |= (byte >> bit & 1) << 2 * bit;
    }
    return table;
  }();

  static constexpr Table unshuffle_byte = [] {
    Table table{};
    for (unsigned byte = 0; byte < 256; ++byte) {
      for (unsigned bit = 0; bit < 8; ++bit) {
        table[byte] |= (byte >> bit & 1) << (bit / 2 + bit % 2 * 4);
      }
    }
    return table;
  }();
};

#ifdef __x86_64__
/// Needs BMI2. In assembly, so that it inlines into code that is compiled for any x86-64.
/// Volatile, so that it is never moved ahead of the check for the feature.
struct ByPdep {
  static std::uint64_t spread(std::uint64_t x) {
    asm volatile("pdep %2, %1, %0" : "=r"(x) : "r"(x), "r"(even_bits));
    return x;
  }

  static std::uint64_t gather(std::uint64_t x) {
    asm volatile("pext %2, %1, %0" : "=r"(x) : "r"(x), "r"(even_bits));
    return x;
  }
};
#endif

/// A tile has 2^row_bits rows and 2^col_bits columns. The paper's T by T has both equal.
struct TileShape {
  unsigned row_bits = 0;
  unsigned col_bits = 0;

  [[nodiscard]] std::uint64_t rows() const { return std::uint64_t{1} << row_bits; }
  [[nodiscard]] std::uint64_t cols() const { return std::uint64_t{1} << col_bits; }
  [[nodiscard]] unsigned area_bits() const { return row_bits + col_bits; }

  friend bool operator==(TileShape, TileShape) = default;
};

template <Interleaver Bits = ByShifts>
std::uint64_t encode(TileShape tile, std::uint64_t i, std::uint64_t j) {
  const std::uint64_t tile_number =
      Bits::spread(i >> tile.row_bits) << 1 | Bits::spread(j >> tile.col_bits);
  return tile_number << tile.area_bits() | (i & (tile.rows() - 1)) << tile.col_bits |
         (j & (tile.cols() - 1));
}

template <Interleaver Bits = ByShifts>
std::uint64_t extract_i(TileShape tile, std::uint64_t z) {
  return Bits::gather(z >> tile.area_bits() >> 1) << tile.row_bits |
         (z >> tile.col_bits & (tile.rows() - 1));
}

template <Interleaver Bits = ByShifts>
std::uint64_t extract_j(TileShape tile, std::uint64_t z) {
  return Bits::gather(z >> tile.area_bits()) << tile.col_bits | (z & (tile.cols() - 1));
}

enum class IndexKernel { shifts, table, pdep };

/// Calls `use` with an object of the kernel's Interleaver type.
template <class Use>
decltype(auto) with_interleaver(IndexKernel kernel, Use&& use) {
#ifdef __x86_64__
  if (kernel == IndexKernel::pdep) return use(ByPdep{});
#endif
  if (kernel == IndexKernel::table) return use(ByTable{});
  return use(ByShifts{});
}

}  // namespace zturbo::kernels
