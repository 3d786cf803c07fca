// A solve goes panel by panel, so that each part of the unknowns is sent once. Halving the triangle
// would send them once for each level. For a lower triangle on the left:
//
//     +---+             +---------+
//     | D |             |  known  |      known    = inverse(D) * known
//     +---+---+         +---------+
//     | B |   |         | pending |      pending -= B * known
//     +---+---+         +---------+
//
// The vectors of `known` are independent, so each process gets all of D and some of them.

#include "factor/elimination/triangular_solve.hpp"

#include <algorithm>
#include <cmath>
#include <memory>

#include "factor/distributed/operations.hpp"
#include "factor/distributed/transfer.hpp"

namespace zturbo::distributed {
namespace {

std::size_t panel_side(const Context& context, const ConstView& square, std::size_t vectors) {
  const Grid grid = square.grid();
  // The diagonal blocks go to every process, and should not outweigh the products' traffic.
  const std::size_t worth_sending = std::max(
      square.col_deal().block,
      std::min(square.rows() / std::max<std::size_t>(grid.rows + grid.cols - 2, 1), vectors));
  const std::size_t vectors_each = kernels::divide_up(vectors, process_count());
  const auto largest_square = static_cast<std::size_t>(std::sqrt(context.panel_entries / 2));
  return std::min({worth_sending, largest_square, context.panel_entries / 2 / vectors_each});
}

/// A solve with one diagonal block, which starts to travel when this is constructed.
class DiagonalSolve {
 public:
  DiagonalSolve(const factor::Context& context, Side side, const ConstView& square, const View& x)
      : context_(context),
        side_(side),
        x_(x),
        first_process_(square.owner_of(0, 0)),
        square_(context, square, [&](std::size_t process) {
          return slice_of(process).empty() ? Holding{}
                                           : Holding{{{0, square.rows()}}, {{0, square.rows()}}};
        }) {}

  void solve(Triangle triangle) {
    if (holds_whole_vectors())
      return factor::solve_triangular(context_, side_, triangle, square_.collect(), x_.local());
    const Placement slices = [this](std::size_t process) { return slice_of(process); };
    const Holding own = slice_of(this_process());
    const factor::Temporary slice(context_, x_.local(), size_of(own.rows), size_of(own.cols));
    Transfer(context_, x_, slices).finish(slice.view());
    factor::solve_triangular(context_, side_, triangle, square_.collect(), slice.view());
    Transfer(context_, slice.view(), slices, placement_of(x_)).finish(x_.local());
  }

 private:
  [[nodiscard]] bool holds_whole_vectors() const {
    return (side_ == Side::left ? x_.row_deal() : x_.col_deal()).hands == 1;
  }

  /// A few vectors all go to the process that has most of the square.
  [[nodiscard]] Holding slice_of(std::size_t process) const {
    if (holds_whole_vectors()) return placement_of(x_)(process);
    const std::size_t vectors = vectors_of(side_, x_);
    const std::size_t unit = std::min(x_.row_deal().block, factor::vector_unit(context_));
    const std::size_t each = kernels::round_up(kernels::divide_up(vectors, process_count()), unit);
    const std::size_t first = (process + process_count() - first_process_) % process_count() * each;
    if (first >= vectors) return {};
    const Runs slice{{first, std::min(each, vectors - first)}};
    return side_ == Side::left ? Holding{{{0, x_.rows()}}, slice}
                               : Holding{slice, {{0, x_.cols()}}};
  }

  const factor::Context& context_;
  Side side_;
  View x_;
  std::size_t first_process_;
  Transfer square_;
};

}  // namespace

void solve_triangular(const Context& context, Side side, Triangle triangle, const ConstView& square,
                      const View& x) {
  if (x.empty()) return;
  const std::size_t size = square.rows();
  Runs panels = square.col_deal().panels(size, panel_side(context, square, vectors_of(side, x)));
  const bool is_forward = (triangle == Triangle::unit_lower) == (side == Side::left);
  if (!is_forward) std::reverse(panels.begin(), panels.end());

  const auto unknowns = [&](Run run) { return unknowns_of(side, x, run.first, run.count); };
  const auto start = [&](Run run) {
    return std::make_unique<DiagonalSolve>(context.local, side, part_of(square, run, run),
                                           unknowns(run));
  };
  std::unique_ptr<DiagonalSolve> diagonal = start(panels[0]);
  for (std::size_t p = 0;; ++p) {
    diagonal->solve(triangle);
    diagonal.reset();
    if (p + 1 == panels.size()) return;
    diagonal = start(panels[p + 1]);
    const Run known = panels[p];
    const Run pending = is_forward ? Run{known.end(), size - known.end()} : Run{0, known.first};
    multiply(context, side == Side::left
                          ? Product{unknowns(pending), Update::subtract,
                                    part_of(square, pending, known), unknowns(known)}
                          : Product{unknowns(pending), Update::subtract, unknowns(known),
                                    part_of(square, known, pending)});
  }
}

}  // namespace zturbo::distributed
