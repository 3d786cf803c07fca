#pragma once

#include "kernels/product_kernel.hpp"
#include "kernels/simd/vector.hpp"

// From residues to the small integers that a pass multiplies.

namespace zturbo::kernels::simd {

/// Hands form(from[j]) to put(j, value), for each j below `count`.
template <class T, class Put>
ZTURBO_INLINE void evaluate_form(const Form& form, std::uint64_t modulus, const T* __restrict from,
                                 std::size_t count, Put put) {
  using Signed = std::make_signed_t<T>;
  const auto p = static_cast<T>(modulus);
  if (sizeof(T) == 1 || (sizeof(T) < 8 && form.digits == 1)) {
    for (std::size_t j = 0; j < count; ++j) {
      const auto centred = static_cast<Signed>(from[j] - (from[j] > p / 2 ? p : T{0}));
      put(j, static_cast<std::int32_t>(centred));
    }
    return;
  }
  // Adding half of each lower digit's range turns the signed digits into plain bit fields.
  using Small = std::conditional_t<sizeof(T) == 2, std::int16_t, std::int32_t>;
  const unsigned bits = form.digit_bits % (8 * sizeof(Small));
  const unsigned top_shift = (form.digits - 1) * bits % unsigned{8 * sizeof(T)};
  const auto mask = static_cast<T>((T{1} << bits) - 1);
  const auto half = static_cast<T>(mask / 2 + 1);
  const auto bias = static_cast<T>(form.digits == 3 ? half + (half << bits) : half);
  const auto threshold = static_cast<T>(p / 2 - bias);
  const auto low = static_cast<Small>(form.low);
  const auto middle = static_cast<Small>(form.middle);
  const auto top = static_cast<Small>(form.top);
  const auto offset = static_cast<Small>((low + middle) * static_cast<Small>(half));
  for (std::size_t j = 0; j < count; ++j) {
    const auto biased = static_cast<T>(from[j] + bias - (from[j] > threshold ? p : T{0}));
    auto value = static_cast<Small>(
        low * static_cast<Small>(biased & mask) +
        top * static_cast<Small>(static_cast<Signed>(biased) >> top_shift) - offset);
    if constexpr (sizeof(T) == 8) value += middle * static_cast<Small>(biased >> bits & mask);
    put(j, value);
  }
}

}  // namespace zturbo::kernels::simd
