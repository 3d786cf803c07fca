#include <immintrin.h>

#include "kernels/simd/families.hpp"

namespace zturbo::kernels::avx2 {

/// AVX2 with FMA and BMI2, as on Haswell and every Zen.
struct Simd {
  static constexpr std::size_t bytes = 32;
  static constexpr bool has_fma = true;

  using Doubles = simd::VectorOf<double, bytes>::type;
  using Floats = simd::VectorOf<float, bytes>::type;
  using Ints = simd::VectorOf<std::int32_t, bytes>::type;
  using Shorts = simd::VectorOf<std::int16_t, bytes>::type;

  ZTURBO_INLINE static __m256i raw(Ints x) { return simd::bits_as<__m256i>(x); }

  ZTURBO_INLINE static Doubles multiply_add(Doubles sum, Doubles a, Doubles b) {
    return _mm256_fmadd_pd(a, b, sum);
  }

  ZTURBO_INLINE static Floats multiply_add(Floats sum, Floats a, Floats b) {
    return _mm256_fmadd_ps(a, b, sum);
  }

  ZTURBO_INLINE static Ints add_word_dots(Ints sum, Ints a, Ints b) {
    return simd::wrapping_sum<Simd>(sum, simd::bits_as<Ints>(_mm256_madd_epi16(raw(a), raw(b))));
  }

  ZTURBO_INLINE static Shorts add_byte_pairs(Shorts sum, Ints unsigned_bytes, Ints signed_bytes) {
    return sum +
           simd::bits_as<Shorts>(_mm256_maddubs_epi16(raw(unsigned_bytes), raw(signed_bytes)));
  }
};

template <class Op>
using Tile = simd::RegisterTile<Op, 6, 2>;

constinit const RowKernels rows = simd::Rows<Simd>::kernels;

constinit const ProductKernel short_bytes =
    simd::DirectProduct<Tile<simd::ShortBytes<Simd>>>::kernel("avx2-bytes", 1.5);
constinit const ProductKernel words =
    simd::DirectProduct<Tile<simd::Words<Simd>>>::kernel("avx2-words", 1.5);
constinit const ProductKernel doubles =
    simd::DirectProduct<Tile<simd::Doubles<Simd>>>::kernel("avx2-doubles", 2);
constinit const ProductKernel lifted =
    simd::LiftedProduct<Tile<simd::Words<Simd>>>::kernel("avx2-lifted", 1.5);
constinit const ProductKernel dots = simd::DotProducts<Simd>::residue_kernel("avx2-dots");
constinit const ProductKernel trit_tables = simd::TritTables<Simd>::kernel("avx2-trit-tables");
constinit const ProductKernel bit_tables = simd::FourRussians<Simd>::kernel("avx2-bit-tables");
constinit const ProductKernel bit_rows = simd::RowSums<Simd>::kernel("avx2-bit-rows");
constinit const ProductKernel bit_dots = simd::DotProducts<Simd>::bit_kernel("avx2-bit-dots");

}  // namespace zturbo::kernels::avx2
