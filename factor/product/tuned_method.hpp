#pragma once

#include "factor/product/product.hpp"

namespace zturbo::factor {

/// The same recursion with a base case of many tiles. That packs the contained pieces of its
/// windows for a vector kernel, so their offsets cost next to nothing.
class TunedMethod final : public Method {
 public:
  TunedMethod(const Context& context, const kernels::Plan& plan, const Product& whole);

  /// Whether a product whose output is one of its operands needs no copy.
  static bool works_in_place(const Context& context, const Product& product);

  [[nodiscard]] Division divide(const Product& product) const override;
  [[nodiscard]] Division share(const Product& product) const override;
  [[nodiscard]] std::size_t layers() const override { return layers_; }
  [[nodiscard]] bool depends_on_tiles() const override { return false; }
  void base_case(const Product& product) const override;
  [[nodiscard]] double cycles(const Product& product) const override;

 private:
  [[nodiscard]] double task_cycles(Shape shape) const;
  /// The shape with its output halved along the cheaper axis, or unchanged if neither is worth it.
  [[nodiscard]] Shape with_half_the_output(Shape shape) const;

  const kernels::Plan& plan_;
  const kernels::Cutting& cutting_;
  std::size_t leaf_cutoff_;
  std::size_t layers_ = 1;
};

}  // namespace zturbo::factor
