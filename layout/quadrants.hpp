#pragma once

#include <cstddef>
#include <cstdint>

#include "layout/storage.hpp"

// The paper's vocabulary. Its indices are Morton-hybrid ones, as if the matrix were padded to a
// square of 2^m by 2^m tiles.

namespace zturbo::layout {

/// Starts at the first entry of a tile, and measures 2^a by 2^b tiles.
bool is_aligned(const ConstView& view);

/// Lies within one tile, so that it is row-major.
bool is_contained(const ConstView& view);

inline bool is_scattered(const ConstView& view) { return !is_contained(view); }

enum class Quadrant { nw, ne, sw, se };

/// (sigma, r, c): the index of a window's first entry, its rows and its columns.
struct SubMatrix {
  std::uint64_t sigma = 0;
  std::size_t r = 0;
  std::size_t c = 0;

  friend bool operator==(const SubMatrix&, const SubMatrix&) = default;
};

/// (alpha, lambda): the index of an aligned square's first entry, and the number of its entries.
struct AlignedSquare {
  std::uint64_t alpha = 0;
  std::uint64_t lambda = 0;

  /// Step 1: the quadrants follow each other in memory.
  [[nodiscard]] AlignedSquare quadrant(Quadrant which) const {
    return {alpha + static_cast<std::uint64_t>(which) * (lambda / 4), lambda / 4};
  }

  [[nodiscard]] std::uint64_t last() const { return alpha + lambda - 1; }

  friend bool operator==(const AlignedSquare&, const AlignedSquare&) = default;
};

SubMatrix sub_matrix_of(const ConstView& view);

/// The smallest aligned square that holds a non-empty sub-matrix: a tile if that is contained.
AlignedSquare enclosing_square(TileShape tile, const SubMatrix& sub);

/// Step 2: the part of the sub-matrix in one quadrant of a square that holds it. It may be empty.
/// A single tile has no quadrants, and counts as all NW.
SubMatrix clip(TileShape tile, const AlignedSquare& square, const SubMatrix& sub, Quadrant which);

/// Where to cut [start, start + length), for a length of at least 2: the roundest position in its
/// middle third, relative to `start`. That is a tile edge whenever one is near the middle.
std::size_t round_cut(std::size_t start, std::size_t length);

}  // namespace zturbo::layout
