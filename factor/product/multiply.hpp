#pragma once

#include "factor/product/product.hpp"

namespace zturbo::factor {

/// Runs the product by the context's variant. Shapes and fields must agree, and the output may
/// overlap an operand only if TunedMethod::works_in_place. For threads, call it inside factor::run.
void multiply(const Context& context, const Product& product);

/// The same for an output that may overlap the operands.
void multiply_overlapping(const Context& context, const Product& product);

/// left * right, as a new matrix.
Matrix product_of(const Context& context, const ConstView& left, const ConstView& right);

}  // namespace zturbo::factor
