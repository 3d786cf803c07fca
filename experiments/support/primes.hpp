#pragma once

#include <array>
#include <cstdint>

namespace zturbo::experiments {

/// A prime for each class of kernel.
inline constexpr std::array<std::uint64_t, 6> headline_primes{
    2, 251, 65521, 67108859, (1ULL << 31) - 1, (1ULL << 61) - 1};

}  // namespace zturbo::experiments
