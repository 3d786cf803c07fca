#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

namespace zturbo::experiments::peers {

/// One comparison. A product is m by k times k by n. Any other operation takes an m by n matrix,
/// and `solve` has k right-hand sides.
struct Case {
  [[nodiscard]] bool is_product() const { return operation == "multiply" || operation == "matvec"; }

  /// Multiply-adds, up to a constant.
  [[nodiscard]] double volume() const;

  /// The same kind of case with at most `share` of the volume, if its sides allow that.
  [[nodiscard]] Case shrunk(double share) const;

  std::string operation;
  std::uint64_t modulus = 2;
  std::size_t m = 0;
  std::size_t n = 0;
  std::size_t k = 0;
  /// "random", "rank" (random, of rank min(m, n) / rank_divisor), "plane" or "trefethen".
  std::string input = "random";
  std::size_t rank_divisor = 1;
  /// zturbo then writes into an existing matrix, as the peers always do. With a short k, faulting
  /// in a new one would be most of the time.
  bool has_output = false;
};

struct Suite {
  std::string name;
  std::vector<Case> cases;
  /// The time within which each side repeats a case.
  double budget_seconds = 0.06;
  /// Both sides are held to AVX2.
  bool avx2 = false;
};

std::vector<Suite> all_suites();

}  // namespace zturbo::experiments::peers
