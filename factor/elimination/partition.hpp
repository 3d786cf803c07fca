#pragma once

#include <algorithm>
#include <array>
#include <vector>

#include "factor/elimination/border.hpp"
#include "layout/quadrants.hpp"

namespace zturbo::factor {

/// A block in the middle of its factorisation: cut into north and south rows and west and east
/// columns, each of which shrinks from the front as it yields pivots.
template <class C>
class Partition {
 public:
  using Quadrant = layout::Quadrant;
  using View = ViewOf<C>;

  /// The block's border takes part in every step, and has to outlive the partition.
  Partition(const C& context, const Bordered<C>& bordered);

  /// Factors what is left of a quadrant, and eliminates its pivots from what is left of the rest.
  void step(Quadrant quadrant);

  /// Two steps on opposite quadrants, whose factorisations run as parallel tasks. What is left of
  /// one of the other two quadrants must be zero.
  void steps_together(Quadrant first, Quadrant second);

  /// Exchanges a thin remainder of the north with the last rows of the south, and likewise of the
  /// west. The next pivots of SE then follow the earlier ones, and never have to move. It gives
  /// up the order of the rows and columns, and with it the rank profiles.
  void move_thin_remainders_aside();

  /// Moves the pivots to the front, in the order of the steps.
  Pivots finish();

 private:
  static std::size_t row_half(Quadrant quadrant) { return static_cast<std::size_t>(quadrant) / 2; }
  static std::size_t col_half(Quadrant quadrant) { return static_cast<std::size_t>(quadrant) % 2; }

  [[nodiscard]] View remainder(Quadrant quadrant) const;
  /// Entries can move, or two quadrants be factored, only when no product is owed.
  void catch_up() { bordered_.update().complete(context_); }
  /// It remembers a quadrant that it finds to be zero.
  bool has_pivots(Quadrant quadrant);
  [[nodiscard]] Bordered<C> with_border(Quadrant quadrant) const;
  void take_pivots(Quadrant quadrant, const Pivots& found);

  const C& context_;
  const Bordered<C>& bordered_;
  View block_;
  PartitionAxis cols_;
  PartitionAxis rows_;
  std::size_t rank_ = 0;
  Inverses lower_;
  Inverses upper_;
  /// For each quadrant, whether what is left of it is known to be zero.
  std::array<std::array<bool, 2>, 2> is_zero_{};
};

template <class C>
Partition<C>::Partition(const C& context, const Bordered<C>& bordered)
    : context_(context),
      bordered_(bordered),
      block_(bordered.block()),
      cols_(window_of(block_).col, block_.cols(),
            block_.rows() - std::min(block_.rows(), context.cutoffs.spare_rows),
            context.cutoffs.elimination),
      rows_(window_of(block_).row, block_.rows(), block_.cols(), context.cutoffs.elimination,
            cols_.halves[0].count, context.cutoffs.spare_rows) {}

template <class C>
ViewOf<C> Partition<C>::remainder(Quadrant quadrant) const {
  return part_of(block_, rows_.halves[row_half(quadrant)], cols_.halves[col_half(quadrant)]);
}

template <class C>
bool Partition<C>::has_pivots(Quadrant quadrant) {
  const Area rest{bordered_.rows().placed(rows_.halves[row_half(quadrant)]),
                  bordered_.cols().placed(cols_.halves[col_half(quadrant)])};
  bool& is_so = is_zero_[row_half(quadrant)][col_half(quadrant)];
  is_so = is_so || rest.empty() || bordered_.update().leaves_zero(context_, rest);
  return !is_so;
}

template <class C>
Bordered<C> Partition<C>::with_border(Quadrant quadrant) const {
  const std::size_t r = row_half(quadrant);
  const std::size_t c = col_half(quadrant);
  return {bordered_.update(), rows_.border_of(r, !is_zero_[1 - r][c], bordered_.rows()),
          cols_.border_of(c, !is_zero_[r][1 - c], bordered_.cols())};
}

template <class C>
void Partition<C>::step(Quadrant quadrant) {
  take_pivots(quadrant, has_pivots(quadrant) ? eliminate_bordered(context_, with_border(quadrant))
                                             : Pivots{});
}

template <class C>
void Partition<C>::steps_together(Quadrant first, Quadrant second) {
  const std::array quadrants{first, second};
  const auto worth_a_task = [&](Quadrant quadrant) {
    const View rest = remainder(quadrant);
    if (std::min(rest.rows(), rest.cols()) <= context_.cutoffs.elimination / 2) return false;
    catch_up();
    return has_pivots(quadrant);
  };
  if (!std::ranges::all_of(quadrants, worth_a_task)) {
    for (const Quadrant quadrant : quadrants) step(quadrant);
    return;
  }
  // Their costs are not known, so each may use every thread. Their borders overlap, and take turns.
  std::array<Pivots, 2> found;
  parallel_for(context_, 2,
               [&](std::size_t q) { found[q] = eliminate(context_, remainder(quadrants[q])); });
  for (const std::size_t q : {0, 1}) {
    with_border(quadrants[q]).eliminate_from_border(context_, found[q]);
    take_pivots(quadrants[q], found[q]);
  }
}

template <class C>
void Partition<C>::take_pivots(Quadrant quadrant, const Pivots& found) {
  const std::size_t r = row_half(quadrant);
  const std::size_t c = col_half(quadrant);
  is_zero_[r][c] = true;
  if (found.rank != 0) {
    rows_.take(r, found.rows, found.rank);
    cols_.take(c, found.cols, found.rank);
    lower_.adopt(found.lower, rank_);
    upper_.adopt(found.upper, rank_);
    rank_ += found.rank;
    if (!is_zero_[r][1 - c] && !is_zero_[1 - r][c]) is_zero_[1 - r][1 - c] = false;
  }
  // After the first step the spare rows go back to the south, which they would leave short.
  rows_.repay(cols_.halves[0].count == 0);
}

template <class C>
void Partition<C>::move_thin_remainders_aside() {
  if (const layout::Order move = rows_.move_thin_remainder_aside(); !move.empty()) {
    catch_up();
    permute_rows(context_, move, bordered_.beside({block_}));
  }
  if (const layout::Order move = cols_.move_thin_remainder_aside(); !move.empty()) {
    catch_up();
    permute_cols(context_, move, bordered_.below({block_}));
  }
}

// A row or column without a pivot is zero outside the pivots' columns or rows. Its zeros need not
// keep their order, so there it is enough to move the pivots' entries.
template <class C>
Pivots Partition<C>::finish() {
  const bool is_large = rank_ > context_.cutoffs.elimination / 4;
  if (const layout::Order move = cols_.gather_pivots(); !move.empty()) {
    catch_up();
    const auto across = [this](Run rows) { return part_of(block_, rows, {0, block_.cols()}); };
    std::vector<View> pivot_rows;
    for (const Run rows : rows_.pivots) pivot_rows.push_back(across(rows));
    run_both(
        context_, is_large && rank_ < block_.rows(),
        [&] { permute_cols(context_, move, bordered_.below(std::move(pivot_rows))); },
        [&] {
          if (rank_ == block_.rows()) return;
          permute_cols(context_, layout::fewest_moves(move, rank_),
                       {across(rows_.halves[0]), across(rows_.halves[1])});
        });
  }
  if (const layout::Order move = rows_.gather_pivots(); !move.empty()) {
    catch_up();
    run_both(
        context_, is_large && rank_ < block_.cols(),
        [&] { permute_rows(context_, move, bordered_.beside({col_range(block_, 0, rank_)})); },
        [&] {
          if (rank_ == block_.cols()) return;
          permute_rows(context_, layout::fewest_moves(move, rank_),
                       {col_range(block_, rank_, block_.cols() - rank_)});
        });
  }
  return {rank_, std::move(rows_.order), std::move(cols_.order), std::move(lower_),
          std::move(upper_)};
}

}  // namespace zturbo::factor
