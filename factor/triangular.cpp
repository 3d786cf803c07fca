#include "factor/triangular.hpp"

#include <cstring>
#include <vector>

#include "factor/entrywise.hpp"
#include "factor/multiply.hpp"
#include "factor/row_reducer.hpp"
#include "factor/tasks.hpp"
#include "factor/temporary.hpp"
#include "layout/quadrants.hpp"
#include "layout/transfer.hpp"

namespace zturbo::factor {
namespace {

using kernels::Block;
using layout::col_range;
using layout::load_entry;
using layout::row_range;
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

/// Keeps one factor of a block whose first row has its diagonal entry in column `diagonal`.
void mask_triangle(Triangle triangle, const Block& block, std::ptrdiff_t diagonal, unsigned bits) {
  const auto cols = static_cast<std::ptrdiff_t>(block.cols);
  for (std::size_t i = 0; i < block.rows; ++i, ++diagonal) {
    const auto edge = static_cast<std::size_t>(std::clamp<std::ptrdiff_t>(diagonal, 0, cols));
    if (triangle == Triangle::upper) {
      clear_entries(block.row(i), 0, edge, bits);
    } else {
      clear_entries(block.row(i), edge, block.cols, bits);
      if (diagonal >= 0 && diagonal < cols) store_private(block.row(i), edge, bits, 1);
    }
  }
}

/// Gauss-Jordan in place. As column c is cleared, it takes on column c of the inverse.
void invert(const Context& context, Triangle triangle, const ConstView& square,
            const View& inverse) {
  thread_local layout::Scratch scratch;
  const kernels::Modulus& modulus = context.modulus;
  const Block block = layout::gather(square, scratch);
  const std::size_t size = block.rows;
  mask_triangle(triangle, block, 0, modulus.bits);
  const bool is_upper = triangle == Triangle::upper;
  RowReducer reducer(context, block,
                     is_upper ? RowReducer::Direction::up : RowReducer::Direction::down);
  for (std::size_t step = 0; step < size; ++step) {
    const std::size_t c = is_upper ? size - 1 - step : step;
    reducer.reach(step);
    std::byte* const row = block.row(c);
    const std::uint64_t scale = kernels::inverse_mod(load_entry(row, c, modulus.bits), modulus.p);
    context.rows->scale(modulus, block.row_range(c, 1), scale);
    store_private(row, c, modulus.bits, kernels::add_mod(scale, 1, modulus.p));
    reducer.eliminate(c, row, is_upper ? c : 0, is_upper ? size : c + 1);
    store_private(row, c, modulus.bits, scale);
  }
  layout::scatter(block, inverse);
}

/// Halves the triangle down to diagonal blocks, which it inverts first so that all the rest of the
/// work is products.
class Solver {
 public:
  Solver(const Context& context, Side side, Triangle triangle, const ConstView& square)
      : side_(side),
        triangle_(triangle),
        square_(square),
        block_(context.cutoffs.inversion),
        inverses_(context, square, square.rows(), std::min(block_, square.rows())) {
    std::vector<Range> blocks;
    list_blocks({0, square.rows()}, blocks);
    parallel_for(context, blocks.size(), [&](std::size_t b) {
      const auto [first, size] = blocks[b];
      invert(context, triangle, square.window({first, first, size, size}),
             inverses_.view().window({first, 0, size, size}));
    });
  }

  void solve(const Context& context, const View& x) const {
    solve(context, {0, square_.rows()}, x);
  }

 private:
  struct Range {
    std::size_t first;
    std::size_t size;
  };

  [[nodiscard]] std::pair<Range, Range> halves(Range range) const {
    const std::size_t cut =
        layout::round_cut(layout::window_of(square_).col + range.first, range.size);
    return {{range.first, cut}, {range.first + cut, range.size - cut}};
  }

  void list_blocks(Range range, std::vector<Range>& blocks) const {
    if (range.size <= block_) return blocks.push_back(range);
    const auto [head, tail] = halves(range);
    list_blocks(head, blocks);
    list_blocks(tail, blocks);
  }

  /// The unknowns that belong to a range of the triangle.
  [[nodiscard]] View unknowns(const View& x, Range range) const {
    return side_ == Side::left ? row_range(x, range.first, range.size)
                               : col_range(x, range.first, range.size);
  }

  void apply(const Context& context, const View& out, Update update, const ConstView& coefficients,
             const ConstView& x) const {
    multiply(context, side_ == Side::left ? Product{out, update, coefficients, x}
                                          : Product{out, update, x, coefficients});
  }

  void solve(const Context& context, Range range, const View& x) const {
    // A small triangle leaves little to share within a product, but x's vectors are independent.
    const std::size_t vectors = side_ == Side::left ? x.cols() : x.rows();
    const std::size_t unit = vector_unit(context);
    if (context.threads > 1 && range.size <= 8 * unit && vectors >= 2 * unit) {
      Context alone = context;
      alone.threads = 1;
      const double cycles = kernels::cheapest(*context.plans, range.size, vectors, range.size)
                                .cycles(range.size, vectors, range.size);
      return parallel_ranges(
          context, vectors, unit, cycles, [&](std::size_t first, std::size_t count) {
            solve(alone, range,
                  side_ == Side::left ? col_range(x, first, count) : row_range(x, first, count));
          });
    }
    if (range.size <= block_) {
      const View part = unknowns(x, range);
      const Temporary copy(context, part, part.rows(), part.cols());
      assign(context, copy.view(), Update::overwrite, part);
      return apply(context, part, Update::overwrite,
                   inverses_.view().window({range.first, 0, range.size, range.size}), copy.view());
    }
    const auto [head, tail] = halves(range);
    const bool is_lower = triangle_ == Triangle::unit_lower;
    const Window corner = is_lower ? Window{tail.first, head.first, tail.size, head.size}
                                   : Window{head.first, tail.first, head.size, tail.size};
    const bool head_first = is_lower == (side_ == Side::left);
    const Range known = head_first ? head : tail;
    const Range pending = head_first ? tail : head;
    solve(context, known, x);
    apply(context, unknowns(x, pending), Update::subtract, square_.window(corner),
          unknowns(x, known));
    solve(context, pending, x);
  }

  Side side_;
  Triangle triangle_;
  ConstView square_;
  std::size_t block_;
  /// The inverse of the diagonal block that starts at row i starts at (i, 0).
  Temporary inverses_;
};

}  // namespace

void solve_triangular(const Context& context, Side side, Triangle triangle, const ConstView& square,
                      const View& x) {
  if (x.empty()) return;
  const Meter::Scope phase(context.meter, Phase::solves);
  Solver(context, side, triangle, square).solve(context, x);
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
      mask_triangle(triangle, block, static_cast<std::ptrdiff_t>(first + chunk.row - chunk.col),
                    context.modulus.bits);
      layout::scatter(block, band.window(chunk));
    });
  });
}

}  // namespace zturbo::factor
