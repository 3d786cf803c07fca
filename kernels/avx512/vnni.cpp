#include "kernels/avx512/vnni.hpp"

#include "kernels/kernel_sets.hpp"

namespace zturbo::kernels::avx512 {
namespace {

struct Hardware {
  ZTURBO_INLINE static __m512i dpbusd(__m512i sum, __m512i a, __m512i b) {
    return _mm512_dpbusd_epi32(sum, a, b);
  }

  ZTURBO_INLINE static __m512i dpwssd(__m512i sum, __m512i a, __m512i b) {
    return _mm512_dpwssd_epi32(sum, a, b);
  }
};

}  // namespace

constinit const ProductKernel vnni_bytes = VnniKernels<Hardware>::bytes;
constinit const ProductKernel vnni_words = VnniKernels<Hardware>::words;
constinit const ProductKernel vnni_lifted = VnniKernels<Hardware>::lifted;

}  // namespace zturbo::kernels::avx512
