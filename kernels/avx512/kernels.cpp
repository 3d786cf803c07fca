#include "kernels/avx512/simd.hpp"
#include "kernels/simd/families.hpp"

namespace zturbo::kernels::avx512 {

constinit const RowKernels rows = simd::Rows<Simd>::kernels;

constinit const ProductKernel short_bytes =
    simd::DirectProduct<Tile<simd::ShortBytes<Simd>>>::kernel("avx512-bytes", 1);
constinit const ProductKernel words =
    simd::DirectProduct<Tile<simd::Words<Simd>>>::kernel("avx512-words", 1);
constinit const ProductKernel doubles =
    simd::DirectProduct<Tile<simd::Doubles<Simd>>>::kernel("avx512-doubles", 2);
constinit const ProductKernel lifted =
    simd::LiftedProduct<Tile<simd::Words<Simd>>>::kernel("avx512-lifted", 1);
constinit const ProductKernel dots = simd::DotProducts<Simd>::residue_kernel("avx512-dots");
constinit const ProductKernel trit_tables = simd::TritTables<Simd>::kernel("avx512-trit-tables");
constinit const ProductKernel bit_tables = simd::FourRussians<Simd>::kernel("avx512-bit-tables");
constinit const ProductKernel bit_rows = simd::RowSums<Simd>::kernel("avx512-bit-rows");
constinit const ProductKernel bit_dots = simd::DotProducts<Simd>::bit_kernel("avx512-bit-dots");

}  // namespace zturbo::kernels::avx512
