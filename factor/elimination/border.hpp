#pragma once

#include <algorithm>
#include <vector>

#include "factor/elimination/axis.hpp"
#include "factor/elimination/border_update.hpp"
#include "factor/elimination/pivots.hpp"
#include "factor/elimination/triangular_solve.hpp"
#include "factor/runtime/entrywise.hpp"
#include "factor/runtime/matrices.hpp"
#include "factor/runtime/tasks.hpp"

namespace zturbo::factor {

/// A block, and the rows and columns around it that its factorisation changes.
template <class C>
class Bordered {
 public:
  using View = ViewOf<C>;

  /// The whole matrix, with no border.
  explicit Bordered(BorderUpdate<C>& update)
      : Bordered(update, {{0, update.whole().rows()}}, {{0, update.whole().cols()}}) {}
  Bordered(BorderUpdate<C>& update, BorderAxis rows, BorderAxis cols)
      : update_(update), rows_(std::move(rows)), cols_(std::move(cols)) {}

  /// All blocks of a matrix share it.
  [[nodiscard]] BorderUpdate<C>& update() const { return update_; }
  [[nodiscard]] const BorderAxis& rows() const { return rows_; }
  [[nodiscard]] const BorderAxis& cols() const { return cols_; }
  [[nodiscard]] View block() const { return part(rows_.block, cols_.block); }

  /// The border's parts that follow the block's rows, or its columns, after the given views.
  [[nodiscard]] std::vector<View> beside(std::vector<View> views = {}) const {
    for (const Run cols : cols_.moving) views.push_back(part(rows_.block, cols));
    return views;
  }
  [[nodiscard]] std::vector<View> below(std::vector<View> views = {}) const {
    for (const Run rows : rows_.moving) views.push_back(part(rows, cols_.block));
    return views;
  }

  /// Eliminates the factored block's pivots, and leaves the products to `update`. The solves extend
  /// `found`'s inverses.
  void eliminate_from_border(const C& context, Pivots& found) const;

 private:
  [[nodiscard]] View part(Run rows, Run cols) const { return part_of(update_.whole(), rows, cols); }

  void follow_permutations(const C& context, const View& lu, Pivots& found) const;
  void prepare_solves(const C& context, const View& lu, Pivots& found) const;

  BorderUpdate<C>& update_;
  BorderAxis rows_;
  BorderAxis cols_;
};

template <class C>
void Bordered<C>::follow_permutations(const C& context, const View& lu, Pivots& found) const {
  const bool moves_rows = !std::ranges::is_sorted(found.rows);
  const bool moves_cols = !std::ranges::is_sorted(found.cols);
  if (!moves_rows && !moves_cols) return;
  const std::size_t side = context.cutoffs.elimination;
  const View& whole = update_.whole();
  const bool is_long = found.rank * std::max(whole.rows(), whole.cols()) > 4 * side * side;
  const auto permute = [&] {
    run_both(
        context, is_long && moves_rows && moves_cols,
        [&] { permute_rows(context, found.rows, beside()); },
        [&] { permute_cols(context, found.cols, below()); });
  };
  // The inversions of a panel need nothing of the border, so they can run beside its permutations.
  if (found.rank > context.cutoffs.panel || 2 * found.rank <= side) return permute();
  run_both(context, true, permute, [&] { prepare_solves(context, lu, found); });
}

template <class C>
void Bordered<C>::prepare_solves(const C& context, const View& lu, Pivots& found) const {
  run_both(
      context, true,
      [&] {
        prepare_solve(context, Side::left, Triangle::unit_lower, lu, size_of(cols_.open),
                      found.lower);
      },
      [&] {
        prepare_solve(context, Side::right, Triangle::upper, lu, size_of(rows_.open), found.upper);
      });
}

// Drawn for a border to the south and east. It may lie on any side, and in several pieces.
//
//     +-----+-----+---------+
//     | L\U |  V  |    X    |      X = inverse(L) * X       beside  -= M * X
//     +-----+-----+---------+      Y = Y * inverse(U)       below   -= Y * V
//     |  M  |  0  | beside  |                               across  -= Y * X
//     +-----+-----+---------+
//     |  Y  |below| across  |
//     +-----+-----+---------+
template <class C>
void Bordered<C>::eliminate_from_border(const C& context, Pivots& found) const {
  const std::size_t rank = found.rank;
  if (rank == 0 || (rows_.moving.empty() && cols_.moving.empty())) return;
  const Run pivot_rows{rows_.block.first, rank};
  const Run pivot_cols{cols_.block.first, rank};
  const View lu = part(pivot_rows, pivot_cols);
  update_.complete(context);
  follow_permutations(context, lu, found);

  Runs x_cols = cols_.open;
  Runs y_rows = rows_.open;
  std::erase_if(x_cols, [&](Run cols) { return is_zero(context, part(pivot_rows, cols)); });
  std::erase_if(y_rows, [&](Run rows) { return is_zero(context, part(rows, pivot_cols)); });

  // A solve's inversions count as that many more vectors.
  const auto solving = [&](const Runs& vectors) {
    return vectors.empty() ? 0 : solve_cycles(context, rank, size_of(vectors) + rank);
  };
  const auto solve_x = [&](const C& share) {
    std::vector<View> x;
    for (const Run cols : x_cols) x.push_back(part(pivot_rows, cols));
    solve_triangular(share, Side::left, Triangle::unit_lower, lu, x, found.lower);
  };
  const auto solve_y = [&](const C& share) {
    std::vector<View> y;
    for (const Run rows : y_rows) y.push_back(part(rows, pivot_cols));
    solve_triangular(share, Side::right, Triangle::upper, lu, y, found.upper);
  };
  side_by_side(context, {{solving(x_cols), solve_x}, {solving(y_rows), solve_y}});

  Runs y_and_m_rows = y_rows;
  insert(y_and_m_rows, rows_.block.after(rank));
  std::vector<Area> areas;
  for (const Run cols : x_cols) {
    for (const Run rows : y_and_m_rows) areas.push_back({rows, cols});
  }
  if (rank < cols_.block.count) {
    for (const Run rows : y_rows) areas.push_back({rows, cols_.block.after(rank)});
  }
  update_.begin(context, {pivot_rows, pivot_cols}, std::move(areas));
}

/// Factors the block, and eliminates its pivots from its border.
template <class C>
Pivots eliminate_bordered(const C& context, const Bordered<C>& bordered);

}  // namespace zturbo::factor
