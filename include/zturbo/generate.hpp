#pragma once

#include <cstddef>
#include <cstdint>

#include "zturbo/export.hpp"
#include "zturbo/matrix.hpp"
#include "zturbo/options.hpp"

namespace zturbo {

/// Uniformly random entries. A seed gives the same matrix on every machine.
[[nodiscard]] ZTURBO_API Matrix random_matrix(Field field, std::size_t rows, std::size_t cols,
                                              std::uint64_t seed);

/// A random matrix of exactly this rank, with random row and column rank profiles.
[[nodiscard]] ZTURBO_API Matrix random_matrix_of_rank(Field field, std::size_t rows,
                                                      std::size_t cols, std::size_t rank,
                                                      std::uint64_t seed,
                                                      const Options& options = {});

/// The point-line incidence matrix of PG(2, q), of side q^2 + q + 1, for a prime power q.
[[nodiscard]] ZTURBO_API Matrix projective_plane(Field field, std::size_t q);

}  // namespace zturbo
