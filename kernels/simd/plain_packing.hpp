#pragma once

#include "kernels/product_kernel.hpp"
#include "kernels/simd/vector.hpp"

namespace zturbo::kernels::simd {

/// For kernels that take an operand as it is: row-major and padded.
template <InstructionSet Simd>
struct PlainPacking {
  static Block block(const Packed& packed, unsigned bits) {
    return {packed.data, bytes(1, packed.cols, bits), packed.rows, packed.cols};
  }

  static std::size_t bytes(std::size_t rows, std::size_t cols, unsigned bits) {
    return rows * padded_bytes(cols, bits);
  }

  static void pack(const Pass& pass, const Block& strip, std::size_t first_row, const Packed& to) {
    using Bytes = Vector<Simd, char>;
    const Block rows = block(to, pass.modulus.bits).row_range(first_row, strip.rows);
    for (std::size_t i = 0; i < rows.rows; ++i) {
      const Bytes* const from = strip.row<Bytes>(i);
      for (std::size_t v = 0; v < rows.stride / Simd::bytes; ++v) rows.row<Bytes>(i)[v] = from[v];
    }
  }
};

}  // namespace zturbo::kernels::simd
