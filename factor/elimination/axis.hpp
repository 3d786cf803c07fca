#pragma once

#include <array>
#include <vector>

#include "layout/permutation.hpp"
#include "layout/runs.hpp"

namespace zturbo::factor {

using layout::Run;
using layout::Runs;

/// The rows or the columns of a block and of its border.
struct BorderAxis {
  /// Where a run of the block's own indices lies in the whole matrix.
  [[nodiscard]] Run placed(Run own) const { return {block.first + own.first, own.count}; }

  Run block;
  /// Those that follow the permutations of the block's other axis.
  Runs moving = {};
  /// Those of them that have no pivot yet.
  Runs open = {};
};

/// The rows or the columns of a Partition.
struct PartitionAxis {
  /// For a side that begins at `start` in its matrix, in a block whose other side is `other`.
  /// A first half of at least `needed` borrows `spare` more.
  PartitionAxis(std::size_t start, std::size_t length, std::size_t other, std::size_t cutoff,
                std::size_t needed = 0, std::size_t spare = 0);

  /// The border of one half, within that of the whole side. It leaves out the other half if that is
  /// zero where it matters.
  [[nodiscard]] BorderAxis border_of(std::size_t half, bool has_other_half,
                                     const BorderAxis& outer) const;

  /// One half has been factored in this order, and its first `count` are pivots.
  void take(std::size_t half, const layout::Order& found, std::size_t count);
  /// Returns what the first half borrowed, or with `all_of_it` all that is left of it. Only the
  /// first call does anything.
  void repay(bool all_of_it);
  /// Each of these returns the move that the data has to follow, or nothing.
  layout::Order move_thin_remainder_aside();
  layout::Order gather_pivots();

  /// What is left of north and south, or of west and east.
  std::array<Run, 2> halves;
  std::size_t borrowed = 0;
  /// In the order of the steps.
  std::vector<Run> pivots;
  layout::Order order;
};

}  // namespace zturbo::factor
