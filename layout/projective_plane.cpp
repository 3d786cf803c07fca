#include <stdexcept>
#include <string>
#include <vector>

#include "zturbo/errors.hpp"
#include "zturbo/generate.hpp"

namespace zturbo {
namespace {

/// The prime that q is a power of, or 0 if there is none. Needs q >= 2.
std::size_t characteristic(std::size_t q) {
  std::size_t p = 2;
  while (p * p <= q && q % p != 0) ++p;
  if (p * p > q) p = q;
  std::size_t rest = q;
  while (rest % p == 0) rest /= p;
  return rest == 1 ? p : 0;
}

/// GF(q). An element is a polynomial in x over GF(p), whose coefficients are its base-p digits.
class SmallField {
 public:
  SmallField(std::size_t p, std::size_t q) : p_(p), q_(q), sums_(q * q), logarithms_(q) {
    for (std::size_t a = 0; a < q; ++a) {
      for (std::size_t b = 0; b < q; ++b) {
        sums_[a * q + b] = static_cast<std::uint32_t>((a + b) % p + p * add(a / p, b / p));
      }
    }
    for (std::size_t overflow = 1; !list_powers(overflow);) ++overflow;
    for (std::size_t k = 0; k + 1 < q; ++k) logarithms_[powers_[k]] = k;
  }

  [[nodiscard]] std::size_t add(std::size_t a, std::size_t b) const { return sums_[a * q_ + b]; }

  [[nodiscard]] std::size_t multiply(std::size_t a, std::size_t b) const {
    return a == 0 || b == 0 ? 0 : powers_[(logarithms_[a] + logarithms_[b]) % (q_ - 1)];
  }

  /// -1/a, for a non-zero a.
  [[nodiscard]] std::size_t negated_inverse(std::size_t a) const {
    return multiply(p_ - 1, powers_[(q_ - 1 - logarithms_[a]) % (q_ - 1)]);
  }

 private:
  /// Lists the powers of x under the rule x^e = overflow. True if they are all the non-zero
  /// elements, which is when the rule is a primitive polynomial.
  bool list_powers(std::size_t overflow) {
    powers_.clear();
    std::size_t power = 1;
    do {
      powers_.push_back(power);
      const std::size_t carried = power * p_ / q_;
      power = power * p_ % q_;
      for (std::size_t k = 0; k < carried; ++k) power = add(power, overflow);
    } while (power != 1 && powers_.size() < q_);
    return powers_.size() == q_ - 1;
  }

  std::size_t p_;
  std::size_t q_;
  std::vector<std::uint32_t> sums_;
  std::vector<std::size_t> logarithms_;
  std::vector<std::size_t> powers_;
};

struct Coordinates {
  std::size_t x, y, z;
};

/// Points and lines are both numbered (1, y, z), then (0, 1, z), then (0, 0, 1).
Coordinates coordinates(std::size_t index, std::size_t q) {
  if (index < q * q) return {1, index / q, index % q};
  return index < q * q + q ? Coordinates{0, 1, index % q} : Coordinates{0, 0, 1};
}

}  // namespace

Matrix projective_plane(Field field, std::size_t q) {
  if (q >> 32 != 0) {
    throw TooLarge("PG(2, " + std::to_string(q) + ") has more than 2^64 points");
  }
  const std::size_t p = q < 2 ? 0 : characteristic(q);
  if (p == 0) {
    throw std::invalid_argument("the order " + std::to_string(q) +
                                " of a projective plane is not a prime power");
  }
  const std::size_t side = q * q + q + 1;
  Matrix incidence(field, side, side);
  const SmallField gf(p, q);

  // A point is on a line when their dot product is 0. Each run of q points differs only in z.
  for (std::size_t row = 0; row < side; ++row) {
    const Coordinates line = coordinates(row, q);
    const std::size_t scale = line.z == 0 ? 0 : gf.negated_inverse(line.z);
    for (std::size_t run = 0; run + 1 < side; run += q) {
      const Coordinates point = coordinates(run, q);
      const std::size_t dot = gf.add(gf.multiply(line.x, point.x), gf.multiply(line.y, point.y));
      if (line.z != 0) {
        incidence.set(row, run + gf.multiply(dot, scale), 1);
      } else if (dot == 0) {
        for (std::size_t z = 0; z < q; ++z) incidence.set(row, run + z, 1);
      }
    }
    if (line.z == 0) incidence.set(row, side - 1, 1);
  }
  return incidence;
}

}  // namespace zturbo
