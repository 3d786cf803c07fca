#pragma once

#include "kernels/avx512/simd.hpp"
#include "kernels/simd/direct_product.hpp"
#include "kernels/simd/lifted_product.hpp"
#include "kernels/simd/multiply_add.hpp"

namespace zturbo::kernels::avx512 {

/// The VNNI kernels. `Instructions` supplies vpdpbusd and vpdpwssd, so that the tests can run
/// them on a model when the CPU lacks the real ones.
template <class Instructions>
struct Vnni : Simd {
  ZTURBO_INLINE static Ints add_byte_dots(Ints sum, Ints unsigned_bytes, Ints signed_bytes) {
    return simd::bits_as<Ints>(
        Instructions::dpbusd(raw(sum), raw(unsigned_bytes), raw(signed_bytes)));
  }

  ZTURBO_INLINE static Ints add_word_dots(Ints sum, Ints a, Ints b) {
    return simd::bits_as<Ints>(Instructions::dpwssd(raw(sum), raw(a), raw(b)));
  }
};

template <class Instructions>
struct VnniKernels {
  using Bytes = Tile<simd::Bytes<Vnni<Instructions>>>;
  using Words = Tile<simd::Words<Vnni<Instructions>>>;

  static constexpr ProductKernel bytes = simd::DirectProduct<Bytes>::kernel("avx512-vnni-bytes", 2);
  static constexpr ProductKernel words = simd::DirectProduct<Words>::kernel("avx512-vnni-words", 2);
  static constexpr ProductKernel lifted =
      simd::LiftedProduct<Bytes>::kernel("avx512-vnni-lifted", 2);
};

}  // namespace zturbo::kernels::avx512
