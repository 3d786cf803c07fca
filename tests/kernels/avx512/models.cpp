#include "tests/kernels/avx512/models.hpp"

#include <simde/x86/avx512/dpbusd.h>
#include <simde/x86/avx512/dpwssd.h>
#include <simde/x86/gfni.h>

#include "kernels/avx512/gfni.hpp"
#include "kernels/avx512/vnni.hpp"

namespace zturbo::testing::models {
namespace {

struct Simde {
  [[gnu::noinline]] static __m512i dpbusd(__m512i sum, __m512i a, __m512i b) {
    return simde_mm512_dpbusd_epi32(sum, a, b);
  }
  [[gnu::noinline]] static __m512i dpwssd(__m512i sum, __m512i a, __m512i b) {
    return simde_mm512_dpwssd_epi32(sum, a, b);
  }
  [[gnu::noinline]] static __m512i affine(__m512i bytes, __m512i matrices) {
    return simde_mm512_gf2p8affine_epi64_epi8(bytes, matrices, 0);
  }
};

}  // namespace

constinit const kernels::ProductKernel vnni_bytes = kernels::avx512::VnniKernels<Simde>::bytes;
constinit const kernels::ProductKernel vnni_words = kernels::avx512::VnniKernels<Simde>::words;
constinit const kernels::ProductKernel vnni_lifted = kernels::avx512::VnniKernels<Simde>::lifted;
constinit const kernels::ProductKernel gfni_bits = kernels::avx512::Gfni<Simde>::kernel;

}  // namespace zturbo::testing::models
