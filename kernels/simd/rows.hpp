#pragma once

#include "kernels/row_kernels.hpp"
#include "kernels/simd/elimination.hpp"
#include "kernels/simd/montgomery.hpp"
#include "kernels/simd/transposition.hpp"

#ifdef __clang__
// Under a sanitizer, Clang cannot vectorise an `omp simd` loop, and would warn about it.
#pragma clang diagnostic ignored "-Wpass-failed"
#endif

namespace zturbo::kernels::simd {

/// Sums and multiples of rows, and the table of all the row kernels.
template <InstructionSet Simd>
class Rows {
  using Word = std::uint64_t;

  template <class T, class Operation>
  static void combine(const Block out, const Block a, const Block b, std::size_t bytes,
                      Operation operation) {
    for (std::size_t i = 0; i < out.rows; ++i) {
      T* const to = out.row<T>(i);
      const T* const x = a.row<T>(i);
      const T* const y = b.row<T>(i);
#pragma omp simd
      for (std::size_t j = 0; j < bytes / sizeof(T); ++j) to[j] = operation(x[j], y[j]);
    }
  }

  template <bool subtracts>
  static void add(const Modulus& modulus, const Block& out, const Block& a, const Block& b) {
    const std::size_t bytes = padded_bytes(out.cols, modulus.bits);
    if (modulus.bits == 1)
      return combine<Word>(out, a, b, bytes, [](Word x, Word y) { return x ^ y; });
    with_entry_type(modulus.bits, [&]<class T>(T) {
      combine<T>(out, a, b, bytes, [field = Residues<T>(modulus)](T x, T y) {
        return subtracts ? field.subtract(x, y) : field.add(x, y);
      });
    });
  }

  static void scale(const Modulus& modulus, const Block& a, std::uint64_t factor) {
    if (factor == 1) return;
    with_entry_type(modulus.bits, [&]<class T>(T) {
      const Residues<T> field(modulus);
      const auto prepared = field.prepare(static_cast<T>(factor));
      const std::size_t cols = padded_cols(a.cols, modulus.bits);
      for (std::size_t i = 0; i < a.rows; ++i) {
        T* const row = a.row<T>(i);
        for (std::size_t j = 0; j < cols; ++j) row[j] = field.multiply(row[j], prepared);
      }
    });
  }

 public:
  static constexpr RowKernels kernels{add<false>,
                                      add<true>,
                                      scale,
                                      Elimination<Simd>::eliminate,
                                      Elimination<Simd>::eliminate_group,
                                      Transposition<Simd>::transpose_squares};
};

}  // namespace zturbo::kernels::simd
