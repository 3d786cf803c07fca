#pragma once

#include <cstddef>
#include <span>
#include <vector>

namespace zturbo::layout {

/// A reordering: position i receives what was at position order[i].
using Order = std::vector<std::size_t>;

Order identity_order(std::size_t size);
Order inverse_order(std::span<const std::size_t> order);
bool is_permutation(std::span<const std::size_t> order);
bool is_odd(std::span<const std::size_t> order);
/// The first position that changes, or the size if none does.
std::size_t first_moved(std::span<const std::size_t> order);

/// The order that has the same first `kept` sources, and otherwise moves as little as it can.
Order fewest_moves(Order order, std::size_t kept);

/// Reorders items[first ...] in place.
void reorder(Order& items, std::size_t first, std::span<const std::size_t> order);

}  // namespace zturbo::layout
