#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "experiments/support/geometry.hpp"

// The table of Abu Salem and Al Arab, "Cache-oblivious Matrix Multiplication for Exact
// Factorisation", and geometries of ours for its rows.

namespace zturbo::experiments {

inline constexpr std::size_t paper_side = 2048;
inline constexpr std::size_t paper_products = 468;

/// Base-case calls of the two recursions, on one axis or on all three.
struct Calls {
  [[nodiscard]] bool same_ratio(Calls other) const {
    return aligned * other.by_default == other.aligned * by_default;
  }

  friend Calls operator*(Calls a, Calls b) {
    return {a.aligned * b.aligned, a.by_default * b.by_default};
  }

  std::uint64_t aligned = 1;
  std::uint64_t by_default = 1;
};

/// A row of the table. The percentages are the published ones.
struct PaperClass {
  double share;
  double mean_improvement;
  double least_improvement;
  double greatest_improvement;
  /// A way to share the row's increase in calls among the three axes.
  std::array<Calls, 3> axes;
};

extern const std::array<PaperClass, 18> paper_classes;

/// From the closed form, for the paper's tile.
Calls calls_of(const Geometry& geometry);

/// The row with this geometry's increase in calls, or null.
const PaperClass* class_of(const Geometry& geometry);

/// About `count` random geometries in the paper's proportions, and at least one of each class.
/// Each has from half of `volume` up to `volume` multiply-adds.
std::vector<Geometry> paper_geometries(std::size_t count, std::size_t volume, std::uint64_t seed);

}  // namespace zturbo::experiments
