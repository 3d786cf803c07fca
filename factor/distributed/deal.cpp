#include "factor/distributed/deal.hpp"

#include <algorithm>
#include <bit>

#include "formats/share.hpp"
#include "kernels/block.hpp"

namespace zturbo::distributed {
namespace {

void append(Runs& runs, Run run) {
  if (!runs.empty() && runs.back().end() == run.first) {
    runs.back().count += run.count;
  } else {
    runs.push_back(run);
  }
}

}  // namespace

Runs positions_in(const Runs& held, const Runs& wanted) {
  Runs positions;
  std::size_t before = 0;
  for (auto h = held.begin(), w = wanted.begin(); h != held.end() && w != wanted.end();) {
    const std::size_t first = std::max(h->first, w->first);
    const std::size_t end = std::min(h->end(), w->end());
    if (first < end) append(positions, {before + first - h->first, end - first});
    if (h->end() <= w->end()) {
      before += h++->count;
    } else {
      ++w;
    }
  }
  return positions;
}

std::size_t Deal::held_before(std::size_t hand, std::size_t i) const {
  const io::Dealing dealing{block, hands, hand};
  return dealing.kept_before(start + i) - dealing.kept_before(start);
}

std::size_t Deal::most_held(std::size_t length) const {
  // The first block may be a part of one, and then the second hand can hold the most.
  return std::max(held_before(hand_of(0), length), held_before(hand_of(block), length));
}

Runs Deal::runs(std::size_t hand, std::size_t length) const {
  Runs held;
  const std::size_t cycle = block * hands;
  for (std::size_t at = start / cycle * cycle + hand * block; at < start + length; at += cycle) {
    const std::size_t first = std::max(at, start);
    const std::size_t end = std::min(at + block, start + length);
    if (first < end) append(held, {first - start, end - first});
  }
  return held;
}

bool Deal::matches(const Deal& other) const {
  const std::size_t cycle = block * hands;
  return hands == 1 || (block == other.block && start % cycle == other.start % cycle);
}

Runs Deal::panels(std::size_t length, std::size_t longest) const {
  if (length == 0) return {};
  const std::size_t unit = std::min(block, std::max(std::bit_floor(longest), smallest_block));
  const std::size_t parts = kernels::divide_up(length, std::max(longest / unit, 1UL) * unit);
  const std::size_t step = kernels::round_up(kernels::divide_up(length, parts), unit);
  Runs cut;
  for (std::size_t part = 1, first = 0; first < length; ++part, first = cut.back().end()) {
    const std::size_t end = part * step >= length ? length : part * step - start % unit;
    cut.push_back({first, end - first});
  }
  return cut;
}

}  // namespace zturbo::distributed
