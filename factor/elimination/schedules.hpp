#pragma once

#include "factor/elimination/partition.hpp"

// The two orders in which a factorisation visits the quadrants. In the pictures, each quadrant
// shows only its rows and columns without a pivot: # may hold anything, and 0 is zero.

namespace zturbo::factor {

using layout::Quadrant;

/// Dumas and Roch's TURBO. The rank is the sum of five ranks.
template <class C>
void turbo(Partition<C>& block) {
  // 1.  # #      0 #      SE -= Y * X, and NE and SW lose their parts in NW's pivots.
  //     # #  ->  # #
  block.step(Quadrant::nw);
  block.move_thin_remainders_aside();

  // 2.  0 #      # #      NW -= Y * X, with Y from NE and X from SW: NW fills again.
  //     # #  ->  # 0
  block.step(Quadrant::se);

  // 3, 4.  # #      # 0   NW -= Y * V for SW, and NW -= M * X for NE. Each would reach the other
  //        # 0  ->  0 0   only through SE, which is zero, so they are independent.
  block.steps_together(Quadrant::sw, Quadrant::ne);

  // 5.  # 0      0 0      Nothing is left to update.
  //     0 0  ->  0 0
  block.step(Quadrant::nw);
}

/// Dumas, Pernet and Sultan's order. No pivot is taken while an entry to its north-west is left,
/// so the pivots are the rank profiles.
template <class C>
void pluq(Partition<C>& block) {
  // 1.  # #      0 #
  //     # #  ->  # #
  block.step(Quadrant::nw);

  // 2, 3.  0 #      0 0   Here it is NW that is zero, and SE that both update.
  //        # #  ->  0 #
  block.steps_together(Quadrant::ne, Quadrant::sw);

  // 4.  0 0      0 0
  //     0 #  ->  0 0
  block.step(Quadrant::se);
}

template <class C>
bool is_base_case(const C& context, const ViewOf<C>& block) {
  const std::size_t side = context.cutoffs.elimination;
  return block.cols() <= side && block.rows() <= side + context.cutoffs.spare_rows;
}

template <class C>
Pivots eliminate_in_steps(const C& context, const Bordered<C>& bordered) {
  Partition partition(context, bordered);
  context.schedule == Schedule::turbo ? turbo(partition) : pluq(partition);
  return partition.finish();
}

/// The body of eliminate().
template <class C>
Pivots eliminate_by_schedule(const C& context, const ViewOf<C>& block) {
  if (block.empty())
    return {0, layout::identity_order(block.rows()), layout::identity_order(block.cols())};
  if (is_base_case(context, block)) return eliminate_directly(context, block);
  BorderUpdate<C> update(block);
  Pivots found = eliminate_in_steps(context, Bordered<C>(update));
  update.complete(context);
  return found;
}

/// A border that waits for its block gets the deepest products, but then needs a solve of many
/// stages. One that takes part in the block's steps needs only one stage for each panel. The
/// factors are the same either way.
template <class C>
bool border_takes_part(const C& context, const Bordered<C>& bordered) {
  const BorderAxis& rows = bordered.rows();
  const BorderAxis& cols = bordered.cols();
  const std::size_t panel = context.cutoffs.panel;
  if (context.cutoffs.panel_cycles == 0 || std::min(rows.block.count, cols.block.count) <= panel ||
      is_base_case(context, bordered.block())) {
    return false;
  }
  return product_cycles(context, rows.block.count + size_of(rows.open),
                        cols.block.count + size_of(cols.open),
                        panel) <= context.cutoffs.panel_cycles;
}

template <class C>
Pivots eliminate_bordered(const C& context, const Bordered<C>& bordered) {
  if (border_takes_part(context, bordered)) return eliminate_in_steps(context, bordered);
  Pivots found;
  bordered.update().complete_beside(context, {bordered.rows().block, bordered.cols().block},
                                    [&] { found = eliminate(context, bordered.block()); });
  bordered.eliminate_from_border(context, found);
  return found;
}

}  // namespace zturbo::factor
