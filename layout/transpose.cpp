#include "layout/transpose.hpp"

#include "kernels/dispatch.hpp"
#include "layout/transfer.hpp"

namespace zturbo {

void layout::transpose_into(const View& to, const ConstView& from,
                            const kernels::RowKernels& kernels) {
  using Word = std::uint64_t;
  thread_local Scratch strip_scratch;
  thread_local Scratch square_scratch;
  const unsigned bits = bits_of(from);
  const std::size_t group = 64 / bits;
  const std::size_t side = bits == 1 ? 512 : 64;
  const Block strip = strip_scratch.block(group, side, bits);
  const Block square = square_scratch.block(side, side, bits);
  for (std::size_t row = 0; !from.empty() && row < from.rows(); row += side) {
    const std::size_t rows = std::min(side, from.rows() - row);
    for (std::size_t col = 0; col < from.cols(); col += side) {
      const std::size_t cols = std::min(side, from.cols() - col);
      for (std::size_t first = 0, word = 0; first < rows; first += group, ++word) {
        read(from.window({row + first, col, std::min(group, rows - first), cols}), strip);
        kernels.transpose_squares(bits, strip);
        for (std::size_t i = 0; i < group; ++i) {
          const Word* source = strip.row<Word>(i);
          for (std::size_t j = i; j < cols; j += group) square.row<Word>(j)[word] = *source++;
        }
      }
      scatter(square, to.window({col, row, cols, rows}));
    }
  }
}

Matrix transpose(const ConstView& matrix) {
  Matrix result(matrix.field(), matrix.cols(), matrix.rows());
  layout::transpose_into(result.view(), matrix, kernels::row_kernels(kernels::choose_isa({})));
  return result;
}

}  // namespace zturbo
