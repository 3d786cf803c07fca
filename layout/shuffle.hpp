#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "kernels/row_kernels.hpp"
#include "zturbo/matrix.hpp"

namespace zturbo::layout {

/// Reorders the rows of views in place. Rows that stay are not touched.
class RowShuffle {
 public:
  /// The shuffles that give this order when applied in turn. Cycles that are longer than `longest`
  /// are cut up, and a second stage then passes one row of each piece on.
  static std::vector<RowShuffle> stages(std::span<const std::size_t> order, std::size_t longest);

  /// The rows that move.
  [[nodiscard]] std::size_t size() const { return cycles_.size(); }
  [[nodiscard]] std::size_t longest_cycle() const { return longest_cycle_; }
  /// Applies the cycles that end in a part of [0, size()). Different parts move different rows.
  void apply(const View& view, std::size_t first, std::size_t count) const;

 private:
  void end_cycle();

  std::vector<std::size_t> cycles_;
  /// Where each cycle starts in `cycles_`, and where the last one ends.
  std::vector<std::size_t> edges_{0};
  std::size_t longest_cycle_ = 0;
};

/// Reorders the columns of views in place, a few rows at a time. Runs of columns that stay together
/// are copied. Bits are transposed first, so that moving one word moves a column of 64 rows.
class ColumnShuffle {
 public:
  /// It is fastest on views that have the same columns as `like`.
  ColumnShuffle(std::span<const std::size_t> order, const ConstView& like);

  /// The columns that are read and written.
  [[nodiscard]] std::size_t size() const { return words_ * group_; }
  void apply(const View& view, const kernels::RowKernels& kernels) const;

 private:
  /// Columns that move or lie close to some that do, and their place in the scratch block.
  struct Stretch {
    std::size_t col;
    std::size_t cols;
    std::size_t word;
  };

  /// Byte offsets in a row of the scratch block.
  struct Copy {
    std::size_t to;
    std::size_t from;
  };

  void find_stretches(std::span<const std::size_t> order, const ConstView& like);
  /// The position of a stretch's column in a row of the scratch block, in entries.
  [[nodiscard]] std::size_t place_of(std::size_t col) const;
  void list_copies(std::span<const std::size_t> order);
  void list_sources(std::span<const std::size_t> order);
  void copy_runs(const kernels::Block& before, const kernels::Block& after) const;
  void move_bits(const kernels::Block& before, const kernels::Block& after,
                 const kernels::RowKernels& kernels) const;

  /// The entries of a word.
  std::size_t group_;
  std::size_t words_ = 0;
  std::size_t stride_ = 0;
  std::vector<Stretch> stretches_;
  /// In increasing order, since each may write past its run.
  std::vector<Copy> copies_;
  /// Over GF(2): for each word of the transposed block, row by row, the offset of the word that it
  /// receives.
  std::vector<std::size_t> sources_;
};

}  // namespace zturbo::layout
