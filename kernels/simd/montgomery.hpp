#pragma once

#include "kernels/arithmetic.hpp"
#include "kernels/simd/vector.hpp"

namespace zturbo::kernels::simd {

/// Branch-free arithmetic on entries of type T, for any odd p that fits T.
template <class T>
class Residues {
 public:
  /// A factor in Montgomery's form: x * R mod p, and that times 1/p mod R.
  struct Factor {
    T value;
    T over_p;
  };

  ZTURBO_INLINE explicit Residues(const Modulus& modulus)
      : p_(static_cast<T>(modulus.p)),
        inverse_(static_cast<T>(modulus.inverse)),
        radix_squared_{static_cast<T>(modulus.radix_squared),
                       static_cast<T>(modulus.radix_squared * modulus.inverse)} {}

  [[nodiscard]] ZTURBO_INLINE T subtract(T a, T b) const {
    if constexpr (sizeof(T) == 8) {
      // A mask, since a scalar loop would otherwise get a branch that cannot be predicted.
      return a - b + (p_ & -static_cast<T>(a < b));
    } else {
      return static_cast<T>(a - b + (a < b ? p_ : T{0}));
    }
  }

  [[nodiscard]] ZTURBO_INLINE T add(T a, T b) const { return subtract(a, static_cast<T>(p_ - b)); }

  [[nodiscard]] ZTURBO_INLINE Factor prepare(T x) const {
    const T value = multiply(x, radix_squared_);
    return {value, low(value, inverse_)};
  }

  /// a * x mod p. Any a will do, reduced or not.
  [[nodiscard]] ZTURBO_INLINE T multiply(T a, Factor x) const {
    return subtract(high(a, x.value), high(low(a, x.over_p), p_));
  }

 private:
  using Wide = std::conditional_t<(sizeof(T) < 4), std::uint32_t,
                                  std::conditional_t<sizeof(T) == 4, std::uint64_t, uint128>>;

  ZTURBO_INLINE static T low(T a, T b) { return static_cast<T>(Wide{a} * b); }
  ZTURBO_INLINE static T high(T a, T b) { return static_cast<T>(Wide{a} * b >> 8 * sizeof(T)); }

  T p_;
  T inverse_;
  Factor radix_squared_;
};

}  // namespace zturbo::kernels::simd
