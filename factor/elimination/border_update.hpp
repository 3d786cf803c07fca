#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "factor/product/multiply.hpp"
#include "factor/runtime/entrywise.hpp"
#include "factor/runtime/matrices.hpp"
#include "factor/runtime/tasks.hpp"
#include "layout/runs.hpp"

namespace zturbo::factor {

/// Some consecutive rows of a matrix, and some consecutive columns.
struct Area {
  layout::Run rows;
  layout::Run cols;

  [[nodiscard]] bool empty() const { return rows.count == 0 || cols.count == 0; }
};

/// The products that are still owed to a matrix for its latest pivots. Each area loses the product
/// of its rows in the pivots' columns and its columns in the pivots' rows. Until then, none of
/// those entries may move, and the area may not be read.
template <class C>
class BorderUpdate {
 public:
  using View = ViewOf<C>;

  explicit BorderUpdate(const View& whole) : whole_(whole) {}

  [[nodiscard]] const View& whole() const { return whole_; }

  /// The last update must be complete. Only a panel's products are put off.
  void begin(const C& context, Area pivots, std::vector<Area> areas) {
    pivots_ = pivots;
    owed_ = std::move(areas);
    if (pivots.rows.count > context.cutoffs.panel) complete(context);
  }

  void complete(const C& context) {
    if (!owed_.empty()) subtract_from(context, std::exchange(owed_, {}));
  }

  /// Looks ahead: updates one area first, and the others while `work` runs on that one.
  template <class Work>
  void complete_beside(const C& context, Area urgent, const Work& work);

  /// Whether an area is zero once it is updated. It updates what it needs to tell.
  bool leaves_zero(const C& context, Area area);

 private:
  [[nodiscard]] View part(Area area) const { return part_of(whole_, area.rows, area.cols); }

  void complete_within(const C& context, Area urgent);
  void subtract_from(const C& context, const std::vector<Area>& areas) const;

  View whole_;
  Area pivots_{};
  std::vector<Area> owed_;
};

template <class C>
template <class Work>
void BorderUpdate<C>::complete_beside(const C& context, Area urgent, const Work& work) {
  if (!owed_.empty()) complete_within(context, urgent);
  if (owed_.empty()) return work();
  // Tasks that hide behind a panel can be longer, and then repeat less packing.
  constexpr double longer = 4;
  C unhurried = context;
  unhurried.cutoffs.task_cycles *= longer;
  // The caller's thread takes the first branch, and could not help with the second once it is done.
  run_both(
      context, true, [&] { complete(unhurried); }, work);
}

template <class C>
bool BorderUpdate<C>::leaves_zero(const C& context, Area area) {
  if (!owed_.empty()) {
    // The next panel lies in this corner, so it would be updated first anyway.
    const std::size_t side = context.cutoffs.panel;
    const Area corner{
        {area.rows.first, std::min(area.rows.count, side + context.cutoffs.spare_rows)},
        {area.cols.first, std::min(area.cols.count, side)}};
    complete_within(context, corner);
    if (!is_zero(context, part(corner))) return false;
    complete(context);
  }
  return is_zero(context, part(area));
}

template <class C>
void BorderUpdate<C>::complete_within(const C& context, Area urgent) {
  std::vector<Area> inside;
  for (const Area area : std::exchange(owed_, {})) {
    const auto [north, same_rows, south] = layout::cut_by(area.rows, urgent.rows);
    const auto [west, same_cols, east] = layout::cut_by(area.cols, urgent.cols);
    const Area common{same_rows, same_cols};
    if (common.empty()) {
      owed_.push_back(area);
      continue;
    }
    inside.push_back(common);
    for (const Area rest :
         {Area{north, area.cols}, {same_rows, west}, {same_rows, east}, {south, area.cols}}) {
      if (!rest.empty()) owed_.push_back(rest);
    }
  }
  subtract_from(context, inside);
}

template <class C>
void BorderUpdate<C>::subtract_from(const C& context, const std::vector<Area>& areas) const {
  std::vector<BranchOf<C>> products;
  for (const Area& area : areas) {
    const auto subtract = [&](const C& share) {
      multiply(share, {part(area), Update::subtract, part({area.rows, pivots_.cols}),
                       part({pivots_.rows, area.cols})});
    };
    products.push_back(
        {product_cycles(context, area.rows.count, area.cols.count, pivots_.rows.count), subtract});
  }
  side_by_side(context, std::move(products));
}

}  // namespace zturbo::factor
