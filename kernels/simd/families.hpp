#pragma once

// Everything that an instruction set's folder builds its kernels from.

#include "kernels/kernel_sets.hpp"
#include "kernels/simd/direct_product.hpp"
#include "kernels/simd/dot_products.hpp"
#include "kernels/simd/four_russians.hpp"
#include "kernels/simd/lifted_product.hpp"
#include "kernels/simd/multiply_add.hpp"
#include "kernels/simd/row_sums.hpp"
#include "kernels/simd/rows.hpp"
#include "kernels/simd/trit_tables.hpp"
