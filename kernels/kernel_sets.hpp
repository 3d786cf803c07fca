#pragma once

#include "kernels/product_kernel.hpp"
#include "kernels/row_kernels.hpp"

// What each instruction set's folder defines. Only kernels/dispatch.cpp may hand these out, since
// it checks the CPU first.

namespace zturbo::kernels {

namespace portable {
extern const RowKernels rows;
extern const ProductKernel doubles, dots;
extern const ProductKernel trit_tables, bit_tables, bit_rows, bit_dots;
}  // namespace portable

namespace avx2 {
extern const RowKernels rows;
extern const ProductKernel short_bytes, words, doubles, lifted, dots;
extern const ProductKernel trit_tables, bit_tables, bit_rows, bit_dots;
}  // namespace avx2

namespace avx512 {
extern const RowKernels rows;
extern const ProductKernel short_bytes, words, doubles, lifted, dots;
extern const ProductKernel trit_tables, bit_tables, bit_rows, bit_dots;
extern const ProductKernel vnni_bytes, vnni_words, vnni_lifted, gfni_bits;
}  // namespace avx512

}  // namespace zturbo::kernels
