#pragma once

#include <stdexcept>
#include <string>

#include "zturbo/matrix.hpp"

// The wording that the messages about misuse share.

namespace zturbo::layout {

inline std::string shape_text(std::size_t rows, std::size_t cols) {
  return std::to_string(rows) + " x " + std::to_string(cols);
}

inline std::string shape_text(const ConstView& view) {
  return shape_text(view.rows(), view.cols());
}

inline void require_same_field(const ConstView& a, const ConstView& b) {
  if (a.field() != b.field()) {
    throw std::invalid_argument("one matrix is over GF(" + std::to_string(a.field().modulus()) +
                                "), and another over GF(" + std::to_string(b.field().modulus()) +
                                ")");
  }
}

}  // namespace zturbo::layout
