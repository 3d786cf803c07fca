#pragma once

#include "kernels/product_kernel.hpp"

// The VNNI and GFNI kernels with SIMDe's software models in place of those three instructions,
// so that they are tested on any CPU with AVX-512.

namespace zturbo::testing::models {
extern const kernels::ProductKernel vnni_bytes, vnni_words, vnni_lifted, gfni_bits;
}
