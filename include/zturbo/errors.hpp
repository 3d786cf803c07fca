#pragma once

#include <stdexcept>

#include "zturbo/export.hpp"

// Misuse, such as mismatched shapes or a composite modulus, throws std::invalid_argument or
// std::out_of_range. A singular matrix or an inconsistent system is a result, never an exception.

namespace zturbo {

/// A matrix needs more memory than this process may use. The message gives both amounts.
class ZTURBO_API TooLarge : public std::length_error {
 public:
  using std::length_error::length_error;
};

/// A result failed the check that Options::verify asks for.
class ZTURBO_API VerificationFailed : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

}  // namespace zturbo
