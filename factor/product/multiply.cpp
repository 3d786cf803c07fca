#include "factor/product/multiply.hpp"

#include <stdexcept>

#include "factor/product/freivalds.hpp"
#include "factor/product/paper_methods.hpp"
#include "factor/product/strassen.hpp"
#include "factor/product/tuned_method.hpp"
#include "factor/runtime/entrywise.hpp"
#include "factor/runtime/tasks.hpp"
#include "factor/runtime/temporary.hpp"
#include "layout/describe.hpp"
#include "layout/quadrants.hpp"
#include "layout/transfer.hpp"

namespace zturbo::factor {

void multiply(const Context& context, const Product& product) {
  if (product.out.empty()) return;
  if (product.k() == 0) {
    if (product.update == Update::overwrite) layout::clear(product.out);
    return;
  }
  if (context.counters != nullptr) {
    ++context.counters->products;
    context.counters->unaligned_products += static_cast<std::uint64_t>(
        !layout::is_aligned(product.out) || !layout::is_aligned(product.left) ||
        !layout::is_aligned(product.right));
  }
  const Meter::Scope phase(context.meter, Phase::products);
  switch (context.variant) {
    case Variant::paper_default:
      return recurse(context, DefaultMethod(context), product);
    case Variant::aligned:
      return recurse(context, AlignedMethod(context), product);
    case Variant::tuned:
      return multiply_tuned(context, product);
  }
}

void multiply_overlapping(const Context& context, const Product& product) {
  const auto& [out, update, left, right, zeros] = product;
  if (!product.changes_an_operand() || TunedMethod::works_in_place(context, product)) {
    return multiply(context, product);
  }
  const Temporary result(context, out, out.rows(), out.cols());
  multiply(context, {result.view(), Update::overwrite, left, right, zeros});
  assign(context, out, update, result.view());
}

Matrix product_of(const Context& context, const ConstView& left, const ConstView& right) {
  Matrix result = layout::matrix_like(left, left.rows(), right.cols());
  multiply(context, {result.view(), Update::overwrite, left, right});
  return result;
}

namespace {

void require_compatible(const ConstView& left, const ConstView& right) {
  layout::require_same_field(left, right);
  if (left.cols() != right.rows()) {
    throw std::invalid_argument("cannot multiply " + layout::shape_text(left) + " by " +
                                layout::shape_text(right));
  }
}

void multiply_verified(const Context& context, const Product& product) {
  verify_product(context, product, [&] { multiply_overlapping(context, product); });
}

}  // namespace
}  // namespace zturbo::factor

namespace zturbo {

void multiply(const View& out, Update update, const ConstView& left, const ConstView& right,
              const Options& options) {
  layout::require_writable(out);
  factor::require_compatible(left, right);
  layout::require_same_field(out, left);
  if (out.rows() != left.rows() || out.cols() != right.cols()) {
    throw std::invalid_argument("a " + layout::shape_text(left.rows(), right.cols()) +
                                " product does not fit " + layout::shape_text(out));
  }
  const factor::Product product{out, update, left, right};
  factor::run(out.field(), options, product.multiply_adds(), [&](const factor::Context& context) {
    (options.verify ? factor::multiply_verified : factor::multiply_overlapping)(context, product);
  });
}

Matrix multiply(const ConstView& left, const ConstView& right, const Options& options) {
  factor::require_compatible(left, right);
  Matrix result = layout::matrix_like(left, left.rows(), right.cols());
  multiply(result.view(), Update::overwrite, left, right, options);
  return result;
}

}  // namespace zturbo
