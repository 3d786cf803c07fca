#include "layout/quadrants.hpp"

#include <algorithm>
#include <bit>

namespace zturbo::layout {

using kernels::encode;
using kernels::extract_i;
using kernels::extract_j;

namespace {

/// r_N and c_W: how much of a sub-matrix lies north and west of the square's centre.
struct NorthWest {
  std::size_t rows;
  std::size_t cols;
};

NorthWest north_west(TileShape tile, const AlignedSquare& square, const SubMatrix& sub) {
  if (square.lambda >> tile.area_bits() == 1) return {sub.r, sub.c};
  const auto before = [](std::size_t first, std::size_t last_inside, std::size_t length) {
    return first > last_inside ? 0 : std::min(length, last_inside - first + 1);
  };
  return {before(extract_i(tile, sub.sigma), extract_i(tile, square.quadrant(Quadrant::ne).last()),
                 sub.r),
          before(extract_j(tile, sub.sigma), extract_j(tile, square.quadrant(Quadrant::sw).last()),
                 sub.c)};
}

}  // namespace

bool is_aligned(const ConstView& view) {
  const auto axis_is_aligned = [](std::size_t start, std::size_t length, std::size_t tile) {
    return start % tile == 0 && length >= tile && std::has_single_bit(length);
  };
  const Window& window = window_of(view);
  return axis_is_aligned(window.row, window.rows, tile_of(view).rows()) &&
         axis_is_aligned(window.col, window.cols, tile_of(view).cols());
}

bool is_contained(const ConstView& view) {
  const Window& window = window_of(view);
  const TileShape tile = tile_of(view);
  return view.empty() || ((window.row & (tile.rows() - 1)) + window.rows <= tile.rows() &&
                          (window.col & (tile.cols() - 1)) + window.cols <= tile.cols());
}

SubMatrix sub_matrix_of(const ConstView& view) {
  const Window& window = window_of(view);
  return {encode(tile_of(view), window.row, window.col), window.rows, window.cols};
}

AlignedSquare enclosing_square(TileShape tile, const SubMatrix& sub) {
  const std::uint64_t last =
      encode(tile, extract_i(tile, sub.sigma) + sub.r - 1, extract_j(tile, sub.sigma) + sub.c - 1);
  // Each pair of index bits names a quadrant; the square ends at the top pair that differs.
  const auto levels = (std::bit_width((sub.sigma ^ last) >> tile.area_bits()) + 1) / 2;
  const std::uint64_t lambda = std::uint64_t{1} << (tile.area_bits() + 2 * levels);
  return {sub.sigma & ~(lambda - 1), lambda};
}

SubMatrix clip(TileShape tile, const AlignedSquare& square, const SubMatrix& sub, Quadrant which) {
  const NorthWest part = north_west(tile, square, sub);
  const bool south = which == Quadrant::sw || which == Quadrant::se;
  const bool east = which == Quadrant::ne || which == Quadrant::se;
  return {encode(tile, extract_i(tile, sub.sigma) + (south ? part.rows : 0),
                 extract_j(tile, sub.sigma) + (east ? part.cols : 0)),
          south ? sub.r - part.rows : part.rows, east ? sub.c - part.cols : part.cols};
}

std::size_t round_cut(std::size_t start, std::size_t length) {
  const std::size_t margin = (length + 2) / 3;
  const std::size_t highest = start + length - margin;
  const std::size_t below_lowest = start + margin - 1;
  return (highest & ~(std::bit_floor(highest ^ below_lowest) - 1)) - start;
}

}  // namespace zturbo::layout
