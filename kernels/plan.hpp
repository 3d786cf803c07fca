#pragma once

#include <memory>
#include <span>
#include <vector>

#include "kernels/product_kernel.hpp"

namespace zturbo::kernels {

/// One way to multiply over GF(p): a kernel, and the passes that add up to the product.
struct Plan {
  const ProductKernel* kernel;
  /// For out += left * right, and for out -= left * right.
  std::vector<Pass> adding;
  std::vector<Pass> subtracting;
  /// The kernel's costs, summed over the passes and with the moves from and to storage.
  Cost cost;
  /// The shortest depth of a pass.
  std::size_t depth;
  Blocking blocking;
  std::shared_ptr<const Lifting> lifting = nullptr;

  /// How many passes run in one sweep. If k is short, the forms of all of them fit in the cache,
  /// and the operands are then read only once.
  [[nodiscard]] std::size_t passes_together(std::size_t k) const {
    return k <= depth && 2 * k * adding.size() <= 3 * blocking.depth ? adding.size() : 1;
  }

  /// The estimated cycles for an m by k times k by n product.
  [[nodiscard]] double cycles(std::size_t m, std::size_t n, std::size_t k) const;
};

/// Every exact way to use the kernels for this prime. All depths of delayed reduction come from
/// here, or through here from make_lifting.
std::vector<Plan> make_plans(const Modulus& modulus, std::span<const ProductKernel* const> kernels);

const Plan& cheapest(std::span<const Plan> plans, std::size_t m, std::size_t n, std::size_t k);

}  // namespace zturbo::kernels
