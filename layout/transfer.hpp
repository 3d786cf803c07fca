#pragma once

#include <algorithm>

#include "kernels/block.hpp"
#include "layout/storage.hpp"

// Moves entries between a view, at any offset, and a row-major block. This is the one place that
// deals with tile edges and bit offsets; the kernels work on blocks alone.

namespace zturbo::layout {

using kernels::Block;

/// Copies the view to the start of the block's rows, and writes no word past the view's width.
void read(const ConstView& view, const Block& block);

/// The view's entries as a padded block in `scratch`.
Block gather(const ConstView& view, Scratch& scratch);

/// Copies the start of the block's rows to the view.
void scatter(const Block& block, const View& view);

void clear(const View& view);
bool is_zero(const ConstView& view);

/// Covers the view with windows that are small enough to stay in the first-level cache.
template <class Visit>
void for_each_chunk(const ConstView& view, Visit&& visit) {
  if (view.empty()) return;
  constexpr std::size_t chunk_bytes = 8192;
  const unsigned bits = bits_of(view);
  const std::size_t cols = std::min<std::size_t>(view.cols(), 1024 * 8 / bits);
  const std::size_t rows = chunk_bytes / kernels::padded_bytes(cols, bits);
  for (std::size_t row = 0; row < view.rows(); row += rows) {
    for (std::size_t col = 0; col < view.cols(); col += cols) {
      visit(Window{row, col, std::min(rows, view.rows() - row), std::min(cols, view.cols() - col)});
    }
  }
}

}  // namespace zturbo::layout
