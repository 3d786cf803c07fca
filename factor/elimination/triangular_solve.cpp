#include "factor/elimination/triangular_solve.hpp"

#include <vector>

#include "factor/product/multiply.hpp"
#include "factor/runtime/entrywise.hpp"
#include "factor/runtime/tasks.hpp"
#include "factor/runtime/temporary.hpp"
#include "layout/quadrants.hpp"

namespace zturbo::factor {
namespace {

using layout::col_range;
using layout::row_range;

/// How long a product takes on so many threads, in cycles. A task is never very short.
double duration(const Context& context, double threads, double cycles) {
  constexpr double cycles_of_a_call = 1500;
  return cycles_of_a_call + std::max(cycles / threads, std::min(cycles, longest_uncut(context)));
}

/// The zeros of an inverted block that a kernel can skip.
KnownZeros zeros_of(Side side, Triangle triangle) {
  if (side == Side::left)
    return triangle == Triangle::unit_lower ? kernels::left_is_lower : KnownZeros();
  return triangle == Triangle::upper ? kernels::right_is_upper : KnownZeros();
}

/// The side of the diagonal blocks. Each doubling saves a level of halving, which packs and reduces
/// half of x. It costs more to invert, and more terms that are zero unless the kernel skips them.
std::size_t cheapest_block(const Context& context, std::size_t size, std::size_t vectors,
                           bool has_known_zeros) {
  // Past a side of 1024, the inverses of both triangles may take a megabyte for each thread.
  const std::size_t budget_bits = std::size_t{context.threads} << 23;
  const std::size_t largest =
      std::max<std::size_t>(1024, budget_bits / context.modulus.bits / (2 * size));
  const double threads = context.threads;
  std::size_t block = kernels::divide_up(context.cutoffs.inversion, 2);
  for (; block < size && 2 * block <= largest; block *= 2) {
    const kernels::Plan& plan = kernels::cheapest(*context.plans, 2 * block, vectors, 2 * block);
    const std::size_t unit = has_known_zeros ? plan.kernel->skipping_unit : 0;
    const auto skipped = [&](std::size_t side) {
      if (unit == 0 || side <= unit) return 0.0;
      return plan.cost.multiply_add * static_cast<double>(vectors * side * (side - unit)) / 2;
    };
    const double part = product_cycles(context, block, vectors, block);
    const double halved =
        2 * duration(context, threads, part - skipped(block)) + duration(context, threads, part);
    const double whole =
        duration(context, threads, plan.cycles(2 * block, vectors, 2 * block) - skipped(2 * block));
    // The blocks are inverted side by side. Each takes two more products, but later solves with the
    // same factors share them.
    const auto blocks = static_cast<double>(kernels::divide_up(size, 2 * block));
    const double inverting = duration(context, std::max(1.0, threads / blocks),
                                      product_cycles(context, block, block, block)) /
                             std::min(threads, blocks);
    if (whole + inverting > halved) break;
  }
  return block;
}

/// Halves the triangle down to diagonal blocks, which it inverts first so that all the rest of the
/// work is products.
class Solver {
 public:
  Solver(const Context& context, Side side, Triangle triangle, const ConstView& square,
         std::size_t vectors, Inverses& inverses)
      : side_(side),
        triangle_(triangle),
        square_(square),
        block_(context.cutoffs.solve_block != 0 ? context.cutoffs.solve_block
                                                : cheapest_block(context, square.rows(), vectors,
                                                                 zeros_of(side, triangle).any())),
        inverses_(inverses) {
    std::vector<Inverses::Entry> missing;
    list_missing({0, square.rows()}, missing);
    if (missing.empty()) return;
    Context share = context;
    share.threads = static_cast<unsigned>(kernels::divide_up(context.threads, missing.size()));
    share.multiply_add_worth = 0;  // The estimates of a whole computation leave inversions out.
    parallel_for(context, missing.size(), [&](std::size_t b) {
      auto& [block, inverse] = missing[b];
      inverse = std::make_shared<const Temporary>(context, square, block.size, block.size);
      invert(share, triangle, square, block, inverses, inverse->view());
    });
    for (Inverses::Entry& entry : missing) inverses.add(std::move(entry));
  }

  void solve(const Context& context, const View& x) const {
    solve(context, {0, square_.rows()}, x);
  }

 private:
  void list_missing(DiagonalBlock range, std::vector<Inverses::Entry>& missing) const {
    if (inverses_.find(range)) return;
    if (range.size <= block_) return missing.push_back({range, nullptr});
    const auto [head, tail] = halves_of(square_, range);
    list_missing(head, missing);
    list_missing(tail, missing);
  }

  [[nodiscard]] View unknowns(const View& x, DiagonalBlock range) const {
    return unknowns_of(side_, x, range.first, range.size);
  }

  void apply(const Context& context, const View& out, Update update, const ConstView& coefficients,
             const ConstView& x, KnownZeros zeros = {}) const {
    multiply_overlapping(context, side_ == Side::left
                                      ? Product{out, update, coefficients, x, zeros}
                                      : Product{out, update, x, coefficients, zeros});
  }

  void solve(const Context& context, DiagonalBlock range, const View& x) const {
    // A small triangle leaves little to share within a product, but x's vectors are independent.
    const std::size_t vectors = vectors_of(side_, x);
    const std::size_t unit = vector_unit(context);
    const bool are_enough = range.size <= 8 * unit && vectors >= context.threads * unit;
    if (context.threads > 1 &&
        (are_enough || solve_cycles(context, range.size, unit) <= longest_uncut(context))) {
      Context alone = context;
      alone.threads = 1;
      // A thin x is packed and written in whole lines, which outweighs its product.
      const View part = unknowns(x, range);
      const double cycles = product_cycles(context, range.size, vectors, range.size) +
                            4 * cycles_to_move(context, part.rows(), part.cols());
      return parallel_ranges(
          context, vectors, unit, cycles, [&](std::size_t first, std::size_t count) {
            solve(alone, range,
                  side_ == Side::left ? col_range(x, first, count) : row_range(x, first, count));
          });
    }
    if (range.size <= block_) {
      const View part = unknowns(x, range);
      return apply(context, part, Update::overwrite, inverses_.find(range).value(), part,
                   zeros_of(side_, triangle_));
    }
    const auto [head, tail] = halves_of(square_, range);
    const bool is_lower = triangle_ == Triangle::unit_lower;
    const Window corner = is_lower ? Window{tail.first, head.first, tail.size, head.size}
                                   : Window{head.first, tail.first, head.size, tail.size};
    const bool head_first = is_lower == (side_ == Side::left);
    const DiagonalBlock known = head_first ? head : tail;
    const DiagonalBlock pending = head_first ? tail : head;
    solve(context, known, x);
    apply(context, unknowns(x, pending), Update::subtract, square_.window(corner),
          unknowns(x, known));
    solve(context, pending, x);
  }

  Side side_;
  Triangle triangle_;
  ConstView square_;
  std::size_t block_;
  const Inverses& inverses_;
};

}  // namespace

void solve_triangular(const Context& context, Side side, Triangle triangle, const ConstView& square,
                      std::span<const View> pieces, Inverses& known) {
  const Meter::Scope phase(context.meter, Phase::solves);
  std::size_t vectors = 0;
  for (const View& x : pieces) vectors += vectors_of(side, x);
  const Solver solver(context, side, triangle, square, vectors, known);
  std::vector<BranchOf<Context>> solves;
  for (const View& x : pieces) {
    solves.push_back({solve_cycles(context, square.rows(), vectors_of(side, x)),
                      [&](const Context& share) { solver.solve(share, x); }});
  }
  side_by_side(context, std::move(solves));
}

void prepare_solve(const Context& context, Side side, Triangle triangle, const ConstView& square,
                   std::size_t vectors, Inverses& known) {
  const Meter::Scope phase(context.meter, Phase::solves);
  if (vectors != 0) Solver(context, side, triangle, square, vectors, known);
}

void solve_triangular(const Context& context, Side side, Triangle triangle, const ConstView& square,
                      const View& x) {
  Inverses none;
  if (!x.empty()) solve_triangular(context, side, triangle, square, {&x, 1}, none);
}

}  // namespace zturbo::factor
