#pragma once

#include <array>
#include <cstddef>
#include <string>
#include <utility>
#include <vector>

#include "zturbo/matrix.hpp"

namespace zturbo::experiments {

/// An m by k window times a k by n window, and where the three lie in their parents.
struct Geometry {
  [[nodiscard]] Window out() const { return {out_row, out_col, m, n}; }
  [[nodiscard]] Window left() const { return {left_row, left_col, m, k}; }
  [[nodiscard]] Window right() const { return {right_row, right_col, k, n}; }
  [[nodiscard]] std::size_t volume() const { return m * n * k; }

  std::size_t m = 0;
  std::size_t n = 0;
  std::size_t k = 0;
  std::size_t out_row = 0;
  std::size_t out_col = 0;
  std::size_t left_row = 0;
  std::size_t left_col = 0;
  std::size_t right_row = 0;
  std::size_t right_col = 0;
};

/// The fields, under their names in files.
inline constexpr std::array<std::pair<const char*, std::size_t Geometry::*>, 9> geometry_columns{{
    {"m", &Geometry::m},
    {"n", &Geometry::n},
    {"k", &Geometry::k},
    {"out_row", &Geometry::out_row},
    {"out_col", &Geometry::out_col},
    {"left_row", &Geometry::left_row},
    {"left_col", &Geometry::left_col},
    {"right_row", &Geometry::right_row},
    {"right_col", &Geometry::right_col},
}};

/// Reads a tab-separated file whose header names those columns; others are ignored. Throws
/// std::invalid_argument for a window that is empty or does not fit in `side` by `side`.
std::vector<Geometry> read_geometries(const std::string& path, std::size_t side);

}  // namespace zturbo::experiments
