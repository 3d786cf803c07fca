#pragma once

#include <cstdint>

#include "zturbo/export.hpp"

namespace zturbo {

/// GF(p), for any prime p below 2^64.
class ZTURBO_API Field {
 public:
  /// Throws std::invalid_argument unless `modulus` is prime.
  explicit Field(std::uint64_t modulus);

  [[nodiscard]] std::uint64_t modulus() const { return modulus_; }

  friend bool operator==(Field, Field) = default;

 private:
  std::uint64_t modulus_;
};

}  // namespace zturbo
