#pragma once

#include "kernels/avx512/simd.hpp"
#include "kernels/simd/multiply_add.hpp"
#include "kernels/simd/register_tile.hpp"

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
inline constexpr ProductKernel vnni_byte_kernel =
    simd::RegisterTile<simd::Bytes<Vnni<Instructions>>, 8, 3>::kernel("avx512-vnni-bytes", 2);

template <class Instructions>
inline constexpr ProductKernel vnni_word_kernel =
    simd::RegisterTile<simd::Words<Vnni<Instructions>>, 8, 3>::kernel("avx512-vnni-words", 2);

}  // namespace zturbo::kernels::avx512
