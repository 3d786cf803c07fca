#pragma once

#include "kernels/product_kernel.hpp"
#include "kernels/simd/vector.hpp"

// From residues to the small integers that a pass multiplies.

namespace zturbo::kernels::simd {

/// Calls use(evaluate), where evaluate(residue) is the form. It is cheap enough to vectorise.
template <class T, class Use>
ZTURBO_INLINE void with_form(const Form& form, std::uint64_t modulus, Use use) {
  using Signed = std::make_signed_t<T>;
  const auto p = static_cast<T>(modulus);
  if constexpr (sizeof(T) < 8) {
    if (sizeof(T) == 1 || form.digits == 1) {
      return use([p](T residue) {
        const auto lowered = static_cast<T>(residue - p);
        return static_cast<Signed>(residue > p / 2 ? lowered : residue);
      });
    }
  }
  if constexpr (sizeof(T) > 1) {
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
    use([=](T residue) {
      const auto raised = static_cast<T>(residue + bias);
      const auto lowered = static_cast<T>(raised - p);
      const T biased = residue > threshold ? lowered : raised;
      auto value = static_cast<Small>(
          low * static_cast<Small>(biased & mask) +
          top * static_cast<Small>(static_cast<Signed>(biased) >> top_shift) - offset);
      if constexpr (sizeof(T) == 8) value += middle * static_cast<Small>(biased >> bits & mask);
      return value;
    });
  }
}

}  // namespace zturbo::kernels::simd
