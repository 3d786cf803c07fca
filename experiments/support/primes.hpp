#pragma once

#include <array>
#include <cstddef>
#include <cstdint>

namespace zturbo::experiments {

/// A prime for each class of kernel.
inline constexpr std::array<std::uint64_t, 6> headline_primes{
    2, 251, 65521, 67108859, (1ULL << 31) - 1, (1ULL << 61) - 1};

/// The side of the square matrices that the headline figures use.
constexpr std::size_t headline_side(std::uint64_t p) {
  return p == 2 ? 16384 : p >> 32 == 0 ? 4096 : 2048;
}

}  // namespace zturbo::experiments
