#include "kernels/avx512/gfni.hpp"

#include "kernels/kernel_sets.hpp"

namespace zturbo::kernels::avx512 {
namespace {

struct Hardware {
  ZTURBO_INLINE static __m512i affine(__m512i bytes, __m512i matrices) {
    return _mm512_gf2p8affine_epi64_epi8(bytes, matrices, 0);
  }
};

}  // namespace

constinit const ProductKernel gfni_bits = Gfni<Hardware>::kernel;

}  // namespace zturbo::kernels::avx512
