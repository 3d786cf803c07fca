#include "layout/permutation.hpp"

#include <numeric>

namespace zturbo::layout {

Order identity_order(std::size_t size) {
  Order order(size);
  std::iota(order.begin(), order.end(), 0);
  return order;
}

Order inverse_order(std::span<const std::size_t> order) {
  Order inverse(order.size());
  for (std::size_t i = 0; i < order.size(); ++i) inverse[order[i]] = i;
  return inverse;
}

bool is_permutation(std::span<const std::size_t> order) {
  std::vector<bool> seen(order.size());
  for (const std::size_t source : order) {
    if (source >= order.size() || seen[source]) return false;
    seen[source] = true;
  }
  return true;
}

bool is_odd(std::span<const std::size_t> order) {
  std::vector<bool> seen(order.size());
  bool odd = false;
  for (std::size_t first = 0; first < order.size(); ++first) {
    seen[first] = true;
    for (std::size_t i = order[first]; !seen[i]; i = order[i], odd = !odd) seen[i] = true;
  }
  return odd;
}

std::size_t first_moved(std::span<const std::size_t> order) {
  std::size_t first = 0;
  while (first < order.size() && order[first] == first) ++first;
  return first;
}

Order fewest_moves(Order order, std::size_t kept) {
  // The rest of the order holds the items that the kept ones displace.
  Order displaced;
  for (std::size_t i = kept; i < order.size(); ++i) {
    if (order[i] < kept) displaced.push_back(order[i]);
    order[i] = i;
  }
  auto next = displaced.begin();
  for (std::size_t i = 0; i < kept; ++i) {
    if (order[i] >= kept) order[order[i]] = *next++;
  }
  return order;
}

void reorder(Order& items, std::size_t first, std::span<const std::size_t> order) {
  const std::size_t start = first_moved(order);
  const auto range = std::span(items).subspan(first, order.size());
  const Order before(range.begin() + static_cast<std::ptrdiff_t>(start), range.end());
  for (std::size_t i = start; i < order.size(); ++i) range[i] = before[order[i] - start];
}

}  // namespace zturbo::layout
