#include "kernels/simd/families.hpp"

namespace zturbo::kernels::portable {

/// The compiler's own 16-byte vectors: SSE2 on x86-64, NEON on AArch64, or else scalars.
struct Simd {
  static constexpr std::size_t bytes = 16;
  static constexpr bool has_fma = false;

  using Doubles = simd::VectorOf<double, bytes>::type;

  ZTURBO_INLINE static Doubles multiply_add(Doubles sum, Doubles a, Doubles b) {
    return a * b + sum;
  }
};

constinit const RowKernels rows = simd::Rows<Simd>::kernels;

constinit const ProductKernel doubles =
    simd::DirectProduct<simd::RegisterTile<simd::Doubles<Simd>, 4, 3>>::kernel("portable-doubles",
                                                                               1);
constinit const ProductKernel dots = simd::DotProducts<Simd>::residue_kernel("portable-dots");
constinit const ProductKernel trit_tables = simd::TritTables<Simd>::kernel("portable-trit-tables");
constinit const ProductKernel bit_tables = simd::FourRussians<Simd>::kernel("portable-bit-tables");
constinit const ProductKernel bit_rows = simd::RowSums<Simd>::kernel("portable-bit-rows");
constinit const ProductKernel bit_dots = simd::DotProducts<Simd>::bit_kernel("portable-bit-dots");

}  // namespace zturbo::kernels::portable
