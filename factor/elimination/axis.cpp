#include "factor/elimination/axis.hpp"

#include <algorithm>
#include <numeric>

#include "layout/quadrants.hpp"

namespace zturbo::factor {

PartitionAxis::PartitionAxis(std::size_t start, std::size_t length, std::size_t other,
                             std::size_t cutoff, std::size_t needed, std::size_t spare)
    : order(layout::identity_order(length)) {
  // A side that is short, or much shorter than the other, stays whole, so blocks tend to squares.
  const bool stays_whole = length <= cutoff + spare || 2 * length <= other;
  std::size_t cut = stays_whole ? length : layout::round_cut(start, length - spare);
  if (!stays_whole && cut >= needed) borrowed = spare;
  cut += borrowed;
  halves = {{{0, cut}, {cut, length - cut}}};
}

BorderAxis PartitionAxis::border_of(std::size_t half, bool has_other_half,
                                    const BorderAxis& outer) const {
  BorderAxis inner{outer.placed(halves[half]), outer.moving, outer.open};
  for (const Run earlier : pivots) insert(inner.moving, outer.placed(earlier));
  if (has_other_half) {
    insert(inner.moving, outer.placed(halves[1 - half]));
    insert(inner.open, outer.placed(halves[1 - half]));
  }
  return inner;
}

void PartitionAxis::take(std::size_t half, const layout::Order& found, std::size_t count) {
  layout::reorder(order, halves[half].first, found);
  pivots.push_back({halves[half].first, count});
  halves[half] = halves[half].after(count);
}

void PartitionAxis::repay(bool all_of_it) {
  if (borrowed == 0) return;
  const std::size_t count = all_of_it ? halves[0].count : std::min(borrowed, halves[0].count);
  borrowed = 0;
  halves[0].count -= count;
  halves[1] = {halves[1].first - count, halves[1].count + count};
}

layout::Order PartitionAxis::move_thin_remainder_aside() {
  const auto [thin, thick] = halves;
  if (thin.count == 0 || 4 * thin.count > thick.count) return {};
  layout::Order move = layout::identity_order(order.size());
  halves = {{{thin.first + thick.count, thin.count}, {thin.first, thick.count}}};
  for (std::size_t i = 0; i < thin.count; ++i) {
    std::swap(move[thin.first + i], move[halves[0].first + i]);
    std::swap(order[thin.first + i], order[halves[0].first + i]);
  }
  return move;
}

layout::Order PartitionAxis::gather_pivots() {
  const auto for_each_range = [this](auto visit) {
    std::for_each(pivots.begin(), pivots.end(), visit);
    const bool in_order = halves[0].first <= halves[1].first;
    visit(halves[in_order ? 0 : 1]);
    visit(halves[in_order ? 1 : 0]);
  };
  std::size_t in_place = 0;
  for_each_range([&](Run range) { in_place += range.first == in_place ? range.count : 0; });
  if (in_place == order.size()) return {};

  layout::Order move(order.size());
  std::size_t* next = move.data();
  for_each_range([&](Run range) {
    std::iota(next, next + range.count, range.first);
    next += range.count;
  });
  layout::reorder(order, 0, move);
  return move;
}

}  // namespace zturbo::factor
