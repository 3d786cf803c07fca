#pragma once

#include <algorithm>
#include <bit>
#include <optional>
#include <span>

#include "kernels/product_kernel.hpp"
#include "layout/storage.hpp"

// Moves entries between a view, at any offset, and a row-major block. So the kernels, which work on
// blocks alone, never meet a tile's edge or a bit offset.

namespace zturbo::layout {

using kernels::Block;

/// Copies the view to the start of the block's rows, and writes no word past the view's width.
void read(const ConstView& view, const Block& block);

/// Copies the view to a block of its shape, and zeroes the padding.
void gather(const ConstView& view, const Block& block);

inline Block gather(const ConstView& view, Scratch& scratch) {
  const Block block = scratch.block(view.rows(), view.cols(), bits_of(view));
  gather(view, block);
  return block;
}

/// Copies the start of the block's rows to the view.
void scatter(const Block& block, const View& view);

/// The view's own memory, if that has the form of a block: contained, on whole cache lines, and
/// with no padding.
std::optional<Block> borrow(const ConstView& view);

/// A block to read the view from.
inline Block borrow_or_gather(const ConstView& view, Scratch& scratch) {
  const std::optional<Block> borrowed = borrow(view);
  return borrowed ? *borrowed : gather(view, scratch);
}

/// Calls change(block) to change the view. Unless `keeps_entries`, the block may start as anything.
template <class Change>
void modify(const View& view, bool keeps_entries, Scratch& scratch, Change&& change) {
  if (const std::optional<Block> borrowed = borrow(view)) return change(*borrowed);
  const Block block = keeps_entries ? gather(view, scratch)
                                    : scratch.block(view.rows(), view.cols(), bits_of(view));
  change(block);
  scatter(block, view);
}

/// The pieces of a view in one row of tiles after another, as blocks side by side.
class TileRow {
 public:
  struct Place {
    std::span<const Block> pieces;
    /// Within each piece.
    std::size_t first_row;
  };

  /// The view has to outlive it.
  explicit TileRow(const ConstView& view) : view_(view) {}

  /// Where these rows lie. There are no pieces unless all of them are in one row of tiles, and each
  /// piece could be borrowed.
  Place holding(std::size_t first, std::size_t count) {
    if (first < first_ || first >= end_) move_to(first);
    return {{pieces_, first + count <= end_ ? count_ : 0}, first - first_};
  }

 private:
  void move_to(std::size_t row);

  static constexpr std::size_t most_pieces = 16;

  const ConstView& view_;
  std::size_t first_ = 0;
  std::size_t end_ = 0;
  std::size_t count_ = 0;
  union {  // Leaves them unset, which a small product notices.
    Block pieces_[most_pieces];
  };
};

/// How many rows of a view to copy at once, if `count` at a time are needed from `first` on. More
/// share the cost of a call, as long as they stay in the first-level cache.
inline std::size_t rows_to_copy(const ConstView& view, std::size_t first, std::size_t count) {
  constexpr std::size_t band_bytes = 4096;
  const std::size_t bytes = count * kernels::padded_bytes(view.cols(), bits_of(view));
  return std::min(view.rows() - first,
                  count << std::bit_width(band_bytes / 2 >> std::bit_width(bytes - 1)));
}

/// Reads a view a few rows at a time and in order, in place if it can. The view has to outlive it.
class RowReader {
 public:
  RowReader(const ConstView& view, Scratch& scratch)
      : view_(view), tiles_(view), scratch_(scratch) {}

  Block rows(std::size_t first, std::size_t count) {
    if (first + count > copied_from_ + copy_.rows) {
      const auto [pieces, first_row] = tiles_.holding(first, count);
      if (pieces.size() == 1) return pieces[0].row_range(first_row, count);
      copy_ = gather(row_range(view_, first, rows_to_copy(view_, first, count)), scratch_);
      copied_from_ = first;
    }
    return copy_.row_range(first - copied_from_, count);
  }

  /// Where up to `count` rows lie that are still to be read. Without pieces, that is not known.
  kernels::Destination place_of(std::size_t first, std::size_t count) {
    if (first == view_.rows()) return {};
    count = std::min(count, view_.rows() - first);
    const auto [pieces, first_row] = tiles_.holding(first, count);
    return {pieces.empty() ? nullptr : pieces.data(), first_row, count, view_.cols()};
  }

 private:
  const ConstView& view_;
  TileRow tiles_;
  Scratch& scratch_;
  Block copy_;
  std::size_t copied_from_ = 0;
};

void clear(const View& view);
bool is_zero(const ConstView& view);

/// Covers the view with windows that are small enough to stay in the first-level cache. They end
/// on the edges of its tiles unless those are tiny, so most of them can be borrowed.
template <class Visit>
void for_each_chunk(const ConstView& view, Visit&& visit) {
  if (view.empty()) return;
  constexpr std::size_t chunk_bytes = 8192;
  const unsigned bits = bits_of(view);
  const std::size_t widest = 1024 * 8 / bits;
  const std::size_t width = std::clamp<std::size_t>(tile_of(view).cols(), widest / 8, widest);
  const std::size_t height =
      std::bit_floor(chunk_bytes / kernels::padded_bytes(std::min(width, view.cols()), bits));
  const Window& whole = window_of(view);
  for (std::size_t row = 0, rows = 0; row < whole.rows; row += rows) {
    rows = std::min(whole.rows - row, height - ((whole.row + row) & (height - 1)));
    for (std::size_t col = 0, cols = 0; col < whole.cols; col += cols) {
      cols = std::min(whole.cols - col, width - ((whole.col + col) & (width - 1)));
      visit(Window{row, col, rows, cols});
    }
  }
}

}  // namespace zturbo::layout
