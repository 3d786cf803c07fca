#pragma once

#include <array>
#include <cstddef>
#include <vector>

namespace zturbo::layout {

/// The indices [first, first + count).
struct Run {
  std::size_t first;
  std::size_t count;

  [[nodiscard]] std::size_t end() const { return first + count; }
  /// All but the first few.
  [[nodiscard]] Run after(std::size_t skipped) const { return {first + skipped, count - skipped}; }
  friend bool operator==(const Run&, const Run&) = default;
};

/// The parts of a run before, within and after another. Any of them may be empty.
std::array<Run, 3> cut_by(Run run, Run other);

/// A set of indices, in increasing order.
using Runs = std::vector<Run>;

std::size_t size_of(const Runs& runs);

/// Adds indices that the set lacks, and joins the runs that adjoin.
void insert(Runs& runs, Run added);

template <class AnyView>
AnyView part_of(const AnyView& view, Run rows, Run cols) {
  return view.window({rows.first, cols.first, rows.count, cols.count});
}

}  // namespace zturbo::layout
