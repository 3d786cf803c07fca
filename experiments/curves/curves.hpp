#pragma once

#include <cstdint>
#include <utility>

#include "kernels/index.hpp"

// Orders of the entries of a square of side radix^levels, as conversions both ways.

namespace zturbo::experiments {

struct Point {
  std::uint64_t i = 0;
  std::uint64_t j = 0;

  friend bool operator==(Point, Point) = default;
};

constexpr std::uint64_t power(std::uint64_t radix, unsigned levels) {
  return levels == 0 ? 1 : radix * power(radix, levels - 1);
}

/// Takes the side as any number, as a leading dimension is, and so multiplies and divides.
struct RowMajor {
  static constexpr unsigned radix = 2;
  explicit RowMajor(unsigned levels) : side(power(radix, levels)) {}

  [[nodiscard]] std::uint64_t encode(Point at) const { return at.i * side + at.j; }
  [[nodiscard]] Point decode(std::uint64_t z) const { return {z / side, z % side}; }

  std::uint64_t side;
};

/// Z order over tiles of side 2^tile_bits. Morton's own order has tiles of one entry.
template <kernels::Interleaver Bits, unsigned tile_bits>
struct MortonHybrid {
  static constexpr unsigned radix = 2;
  static constexpr kernels::TileShape tile{tile_bits, tile_bits};
  explicit MortonHybrid(unsigned /*levels*/) {}

  [[nodiscard]] std::uint64_t encode(Point at) const {
    return kernels::encode<Bits>(tile, at.i, at.j);
  }

  [[nodiscard]] Point decode(std::uint64_t z) const {
    return {kernels::extract_i<Bits>(tile, z), kernels::extract_j<Bits>(tile, z)};
  }
};

/// Visits NW, NE, SE, SW. The first quadrant is transposed, and the last is also turned half
/// round, so each level depends on those above it. No branch depends on the data.
struct Hilbert {
  static constexpr unsigned radix = 2;

  [[nodiscard]] std::uint64_t encode(Point at) const {
    std::uint64_t z = 0;
    for (unsigned level = levels; level-- > 0;) {
      const std::uint64_t south = at.i >> level & 1;
      const std::uint64_t east = at.j >> level & 1;
      z = z << 2 | south << 1 | (south ^ east);
      at = oriented(at, south, east);
    }
    return z;
  }

  [[nodiscard]] Point decode(std::uint64_t z) const {
    Point at;
    for (unsigned level = 0; level < levels; ++level, z >>= 2) {
      const std::uint64_t south = z >> 1 & 1;
      const std::uint64_t east = (z ^ south) & 1;
      const std::uint64_t below = (std::uint64_t{1} << level) - 1;
      at = oriented(at, south, east);
      at = {(at.i & below) | south << level, (at.j & below) | east << level};
    }
    return at;
  }

  static Point oriented(Point at, std::uint64_t south, std::uint64_t east) {
    const std::uint64_t west = east - 1;
    const std::uint64_t change = ((at.i ^ at.j) ^ (0 - south)) & west;
    return {at.i ^ change, at.j ^ change};
  }

  unsigned levels;
};

/// Interleaves ternary digits. A digit is mirrored when the other axis's digits so far have an odd
/// sum, which makes the curve run back and forth.
struct Peano {
  static constexpr unsigned radix = 3;

  /// Works from the lowest digits, which needs only divisions by 3. An odd digit mirrors every
  /// lower digit of the other axis, so the two axes' shares of the index are kept apart.
  [[nodiscard]] std::uint64_t encode(Point at) const {
    std::uint64_t from_i = 0;
    std::uint64_t from_j = 0;
    std::uint64_t all_twos = 0;
    for (std::uint64_t level = 0, weight = 1; level < levels; ++level, weight *= 9) {
      const std::uint64_t digit_i = at.i % 3;
      const std::uint64_t digit_j = at.j % 3;
      at = {at.i / 3, at.j / 3};
      from_i = mirrored(from_i, all_twos, digit_j) + digit_i * weight;
      all_twos += 2 * weight;
      from_j = mirrored(from_j + digit_j * weight, all_twos, digit_i);
    }
    return 3 * from_i + from_j;
  }

  [[nodiscard]] Point decode(std::uint64_t z) const {
    Point at;
    for (std::uint64_t level = 0, weight = 1; level < levels; ++level, weight *= 3, z /= 9) {
      const std::uint64_t digit_i = z / 3 % 3;
      const std::uint64_t digit_j = z % 3;
      at = {mirrored(at.i, weight - 1, digit_j) + digit_i * weight,
            mirrored(at.j + digit_j * weight, 3 * weight - 1, digit_i)};
    }
    return at;
  }

  /// largest - value if the digit is odd, and else value.
  static std::uint64_t mirrored(std::uint64_t value, std::uint64_t largest, std::uint64_t digit) {
    return value + ((largest - 2 * value) & (0 - (digit & 1)));
  }

  unsigned levels;
};

}  // namespace zturbo::experiments
