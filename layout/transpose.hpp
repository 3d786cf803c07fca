#pragma once

#include "kernels/row_kernels.hpp"
#include "zturbo/matrix.hpp"

namespace zturbo::layout {

/// to = transpose(from). The views must not overlap.
void transpose_into(const View& to, const ConstView& from, const kernels::RowKernels& kernels);

}  // namespace zturbo::layout
