#pragma once

#include <cstddef>

#include "layout/runs.hpp"

namespace zturbo::distributed {

/// A block is at least a word of bits wide, except in tests.
inline constexpr std::size_t smallest_block = 64;

using layout::Run;
using layout::Runs;

/// Where the indices that are also in `wanted` stand when those of `held` are closed up.
Runs positions_in(const Runs& held, const Runs& wanted);

/// How one axis of a view is dealt out: blocks go round the hands, and the view may begin anywhere.
///
///     hand    0 0 0 1 1 1 0 0 0 1 1 1       block = 3, hands = 2
///     view        [ . . . . . . . ]         start = 2, length = 9
struct Deal {
  std::size_t block;
  std::size_t hands;
  std::size_t start = 0;

  [[nodiscard]] Deal from(std::size_t first) const { return {block, hands, start + first}; }
  [[nodiscard]] std::size_t hand_of(std::size_t i) const { return (start + i) / block % hands; }
  /// How many of the indices below i a hand holds.
  [[nodiscard]] std::size_t held_before(std::size_t hand, std::size_t i) const;
  [[nodiscard]] std::size_t most_held(std::size_t length) const;
  [[nodiscard]] Runs runs(std::size_t hand, std::size_t length) const;
  /// True if both give each index to the same hand.
  [[nodiscard]] bool matches(const Deal& other) const;

  /// The fewest and most equal parts of about `longest` or less. They end on blocks, unless a block
  /// is too long for that.
  [[nodiscard]] Runs panels(std::size_t length, std::size_t longest) const;
};

}  // namespace zturbo::distributed
