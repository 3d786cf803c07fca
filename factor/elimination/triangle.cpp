#include "factor/elimination/triangle.hpp"

#include <cstring>

#include "factor/product/multiply.hpp"
#include "factor/runtime/entrywise.hpp"
#include "factor/runtime/tasks.hpp"
#include "factor/runtime/temporary.hpp"
#include "layout/quadrants.hpp"
#include "layout/transfer.hpp"

namespace zturbo::factor {
namespace {

using kernels::Block;
using layout::store_private;

/// Zeroes the entries [first, end) of a row in scratch.
void clear_entries(std::byte* row, std::size_t first, std::size_t end, unsigned bits) {
  if (first >= end) return;
  const std::size_t first_byte = first * bits / 8;
  const std::size_t end_byte = end * bits / 8;
  const auto below = static_cast<std::byte>((1U << first * bits % 8) - 1);
  const std::byte kept = row[first_byte] & below;
  if (end * bits % 8 != 0) row[end_byte] &= static_cast<std::byte>(0xffU << end * bits % 8);
  std::memset(row + first_byte, 0, end_byte - first_byte);
  row[first_byte] |= kept;
}

/// Keeps one half of a block whose first row has its diagonal entry in column `diagonal`.
void keep_half(Triangle triangle, const Block& block, std::ptrdiff_t diagonal, unsigned bits) {
  const auto cols = static_cast<std::ptrdiff_t>(block.cols);
  for (std::size_t i = 0; i < block.rows; ++i, ++diagonal) {
    const auto edge = [=](std::ptrdiff_t col) {
      return static_cast<std::size_t>(std::clamp<std::ptrdiff_t>(col, 0, cols));
    };
    if (triangle == Triangle::upper) {
      clear_entries(block.row(i), 0, edge(diagonal), bits);
    } else {
      clear_entries(block.row(i), edge(diagonal + 1), block.cols, bits);
    }
    if (triangle == Triangle::unit_lower && diagonal >= 0 && diagonal < cols)
      store_private(block.row(i), edge(diagonal), bits, 1);
  }
}

void invert_directly(const Context& context, Triangle triangle, const ConstView& square,
                     const View& inverse) {
  thread_local layout::Scratch scratch[3];
  const std::size_t size = square.rows();
  const unsigned bits = context.modulus.bits;
  const Block result = scratch[0].block(size, size, bits);
  context.rows->invert(context.modulus, triangle == Triangle::upper,
                       layout::gather(square, scratch[1]), result,
                       scratch[2].bytes(kernels::elimination_bytes(size, size, bits)));
  layout::scatter(result, inverse);
}

}  // namespace

std::pair<DiagonalBlock, DiagonalBlock> halves_of(const ConstView& square, DiagonalBlock block) {
  const std::size_t cut =
      layout::round_cut(layout::window_of(square).col + block.first, block.size);
  return {{block.first, cut}, {block.first + cut, block.size - cut}};
}

//     | A   |              | inverse(A)                               |
//     | C D |   inverts to | -inverse(D) * C * inverse(A)  inverse(D) |,   and U likewise.
void invert(const Context& context, Triangle triangle, const ConstView& square, DiagonalBlock block,
            const Inverses& known, const View& inverse) {
  if (const auto found = known.find(block))
    return assign(context, inverse, Update::overwrite, *found);
  const ConstView own = square.window(block.window());
  if (block.size <= context.cutoffs.inversion)
    return invert_directly(context, triangle, own, inverse);

  const bool is_upper = triangle == Triangle::upper;
  const auto halves = halves_of(square, block);
  const std::size_t cut = halves.first.size;
  const std::size_t rest = halves.second.size;
  const Window head{0, 0, cut, cut};
  const Window tail{cut, cut, rest, rest};
  const Window above{0, cut, cut, rest};
  const Window below{cut, 0, rest, cut};
  const Window corner = is_upper ? above : below;
  const Temporary term(context, square, corner.rows, corner.cols);
  // The head is often known already, and its product with the corner can then run beside the tail.
  const auto with_head = [&](const Context& share) {
    invert(share, triangle, square, halves.first, known, inverse.window(head));
    multiply(share, is_upper ? Product{term.view(), Update::overwrite, inverse.window(head),
                                       own.window(corner)}
                             : Product{term.view(), Update::overwrite, own.window(corner),
                                       inverse.window(head)});
  };
  const auto with_tail = [&](const Context& share) {
    invert(share, triangle, square, halves.second, known, inverse.window(tail));
    clear(share, inverse.window(above));
    clear(share, inverse.window(below));
  };
  const double cycles = product_cycles(context, cut, rest, cut);
  side_by_side(context, {{cycles, with_head}, {cycles, with_tail}});
  multiply(context, is_upper ? Product{inverse.window(corner), Update::subtract, term.view(),
                                       inverse.window(tail), kernels::right_is_upper}
                             : Product{inverse.window(corner), Update::subtract,
                                       inverse.window(tail), term.view(), kernels::left_is_lower});
}

void keep_triangle(const Context& context, Triangle triangle, const View& packed) {
  const std::size_t size = std::min(packed.rows(), packed.cols());
  const double cycles =
      static_cast<double>(size) * static_cast<double>(size) * context.modulus.bits / 16;
  parallel_ranges(context, size, 64, cycles, [&](std::size_t first, std::size_t count) {
    thread_local layout::Scratch scratch;
    const View band = packed.window({first, 0, count, size});
    layout::for_each_chunk(band, [&](const Window& chunk) {
      const Block block = layout::gather(band.window(chunk), scratch);
      keep_half(triangle, block, static_cast<std::ptrdiff_t>(first + chunk.row - chunk.col),
                context.modulus.bits);
      layout::scatter(block, band.window(chunk));
    });
  });
}

}  // namespace zturbo::factor
