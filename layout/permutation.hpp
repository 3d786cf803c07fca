#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "kernels/row_kernels.hpp"
#include "zturbo/matrix.hpp"

namespace zturbo::layout {

/// A reordering: position i receives what was at position order[i].
using Order = std::vector<std::size_t>;

Order identity_order(std::size_t size);
Order inverse_order(std::span<const std::size_t> order);
bool is_permutation(std::span<const std::size_t> order);
bool is_odd(std::span<const std::size_t> order);

/// Reorders items[first ...] in place.
void reorder(Order& items, std::size_t first, std::span<const std::size_t> order);

/// Reorders the rows of views in place. Rows that stay are not touched.
class RowShuffle {
 public:
  explicit RowShuffle(std::span<const std::size_t> order);

  /// The rows that move.
  [[nodiscard]] std::size_t size() const { return cycles_.size(); }
  void apply(const View& view) const;

 private:
  template <class Save, class Move, class Restore>
  void follow_cycles(Save save, Move move, Restore restore) const;

  std::vector<std::size_t> cycles_;
  std::vector<std::size_t> cycle_ends_;
};

/// Reorders the columns of views in place. It takes as many rows at a time as a word has entries,
/// and transposes them so that moving one word moves a column of them all.
class ColumnShuffle {
 public:
  /// It is fastest on views that have the same columns as `like`.
  ColumnShuffle(std::span<const std::size_t> order, const ConstView& like);

  /// The columns that are read and written.
  [[nodiscard]] std::size_t size() const { return sources_.size(); }
  void apply(const View& view, const kernels::RowKernels& kernels) const;

 private:
  /// Columns that move or lie close to some that do, and their place in the scratch block.
  struct Stretch {
    std::size_t col;
    std::size_t cols;
    std::size_t word;
  };

  void find_stretches(std::span<const std::size_t> order, const ConstView& like);

  std::size_t group_;
  std::size_t words_ = 0;
  std::size_t stride_ = 0;
  std::vector<Stretch> stretches_;
  /// For each word of the transposed block, row by row, the offset of the word that it receives.
  std::vector<std::size_t> sources_;
};

}  // namespace zturbo::layout
