#include "layout/runs.hpp"

#include <algorithm>

namespace zturbo::layout {

std::array<Run, 3> cut_by(Run run, Run other) {
  const std::size_t first = std::clamp(other.first, run.first, run.end());
  const std::size_t end = std::clamp(other.end(), run.first, run.end());
  return {{{run.first, first - run.first}, {first, end - first}, {end, run.end() - end}}};
}

std::size_t size_of(const Runs& runs) {
  std::size_t size = 0;
  for (const Run run : runs) size += run.count;
  return size;
}

void insert(Runs& runs, Run added) {
  if (added.count == 0) return;
  std::erase_if(runs, [&](Run other) {
    if (other.end() != added.first && added.end() != other.first) return false;
    added = {std::min(other.first, added.first), other.count + added.count};
    return true;
  });
  runs.insert(std::ranges::upper_bound(runs, added.first, {}, &Run::first), added);
}

}  // namespace zturbo::layout
