#include "kernels/avx512/simd.hpp"
#include "kernels/simd/families.hpp"

namespace zturbo::kernels::avx512 {

constinit const RowKernels rows = simd::Rows<Simd>::kernels;

constinit const ProductKernel short_bytes =
    simd::RegisterTile<simd::ShortBytes<Simd>, 8, 3>::kernel("avx512-bytes", 1);
constinit const ProductKernel words =
    simd::RegisterTile<simd::Words<Simd>, 8, 3>::kernel("avx512-words", 1);
constinit const ProductKernel doubles =
    simd::RegisterTile<simd::Doubles<Simd>, 8, 3>::kernel("avx512-doubles", 2);
constinit const ProductKernel dots = simd::DotProducts<Simd>::residue_kernel("avx512-dots");
constinit const ProductKernel bit_tables = simd::FourRussians<Simd>::kernel("avx512-bit-tables");
constinit const ProductKernel bit_rows = simd::RowSums<Simd>::kernel("avx512-bit-rows");
constinit const ProductKernel bit_dots = simd::DotProducts<Simd>::bit_kernel("avx512-bit-dots");

}  // namespace zturbo::kernels::avx512
