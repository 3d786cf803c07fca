#include "factor/product/strassen.hpp"

#include <memory>
#include <optional>

#include "factor/product/trit_product.hpp"
#include "factor/product/tuned_method.hpp"
#include "factor/runtime/entrywise.hpp"
#include "factor/runtime/tasks.hpp"
#include "factor/runtime/temporary.hpp"
#include "layout/storage.hpp"

namespace zturbo::factor {
namespace {

/// Half of a length. A few entries more than whole units would cost each quadrant another unit, so
/// they are left as a rim.
std::size_t half_of(std::size_t length, std::size_t unit) {
  return length % (2 * unit) <= unit ? length / (2 * unit) * unit : length / 2;
}

/// Otherwise the sums have to copy their operands.
bool starts_on_lines(const Product& product) {
  const std::size_t columns = layout::window_of(product.out).col |
                              layout::window_of(product.left).col |
                              layout::window_of(product.right).col;
  return columns % kernels::padded_cols(1, layout::bits_of(product.out)) == 0;
}

/// The quadrants' shape if a step pays, and otherwise zeros.
Shape quadrant_shape(const Context& context, const kernels::Cutting& cutting,
                     const Product& product) {
  constexpr std::size_t smallest_quadrant = 128;
  const auto [m, n, k] = Shape{product.m(), product.n(), product.k()};
  if (context.cutoffs.strassen != 0) {
    return std::min({m, n, k}) >= context.cutoffs.strassen ? Shape{m / 2, n / 2, k / 2} : Shape{};
  }
  if (std::min({m, n, k}) < 2 * smallest_quadrant || product.zeros.any()) return {};
  const Shape half{half_of(m, cutting.quadrant_row_unit), half_of(n, cutting.quadrant_col_unit),
                   k / 2 / cutting.quadrant_depth_unit * cutting.quadrant_depth_unit};
  // Each of the seven products has to keep every thread busy by itself.
  if (half.m * half.n < context.threads * cutting.quadrant_side * cutting.quadrant_side) return {};

  // A step saves one product of quadrants. It costs three more packings of each operand, and
  // fourteen sums, which memory bounds. The costs are rough, so it has to win by a margin.
  const kernels::Plan& plan = kernels::cheapest(*context.plans, half.m, half.n, half.k);
  const kernels::Cost& cost = plan.cost;
  const double cycles_of_a_byte = starts_on_lines(product) ? 0.35 : 0.5;
  const double sum = context.modulus.bits / 8.0 * cycles_of_a_byte;
  // The output is reduced once for each slab. The cost of a multiply-add has a share of that.
  const auto slabs = [&](std::size_t depth) {
    return static_cast<double>(kernels::divide_up(depth, plan.depth));
  };
  const double reductions = 7 * slabs(half.k) - 4 * slabs(2 * half.k) +
                            static_cast<double>(half.k) / static_cast<double>(plan.depth);
  const double extra = (3 * cost.left_entry + 4 * sum) / static_cast<double>(half.n) +
                       (3 * cost.right_entry + 4 * sum) / static_cast<double>(half.m) +
                       (reductions * cost.out_entry + 6 * sum) / static_cast<double>(half.k);
  return 1.6 * extra < cost.multiply_add ? half : Shape{};
}

template <class AnyView>
struct Quadrants {
  Quadrants(const AnyView& view, std::size_t rows, std::size_t cols)
      : nw(view.window({0, 0, rows, cols})),
        ne(view.window({0, cols, rows, cols})),
        sw(view.window({rows, 0, rows, cols})),
        se(view.window({rows, cols, rows, cols})) {}

  AnyView nw, ne, sw, se;
};

/// The temporaries of one depth, which its seven products share. All depths together take a third
/// of the space of the three operands.
struct Level {
  Level(const Context& context, const ConstView& like, Shape shape) {
    // With many threads, each waits for its fresh pages to be cleared.
    parallel_for(context, 3, [&](std::size_t t) {
      if (t == 0) left.emplace(context, like, shape.m, shape.k);
      if (t == 1) right.emplace(context, like, shape.k, shape.n);
      if (t == 2) out.emplace(context, like, shape.m, shape.n);
    });
  }

  std::optional<Temporary> left;
  std::optional<Temporary> right;
  std::optional<Temporary> out;
  std::unique_ptr<Level> next;
};

void multiply_at(const Context& context, const Product& product, std::unique_ptr<Level>& level);

/// Winograd's seven products, ordered so that three temporaries serve =, += and -= alike.
void step(const Context& context, const Product& product, Shape half, Level& level) {
  const Quadrants a(product.left, half.m, half.k);
  const Quadrants b(product.right, half.k, half.n);
  const Quadrants c(product.out, half.m, half.n);
  const View x = level.left->view();
  const View y = level.right->view();
  const View z = level.out->view();
  const Update first = product.update;
  const Update again = continued(first);
  const auto multiply = [&](const Product& part) { multiply_at(context, part, level.next); };

  add(context, x, a.sw, a.se);
  subtract(context, y, b.ne, b.nw);
  multiply({z, Update::overwrite, x, y});
  assign(context, c.ne, first, z);
  assign(context, c.se, first, z);

  multiply({z, Update::overwrite, a.nw, b.nw});
  assign(context, c.nw, first, z);
  multiply({c.nw, again, a.ne, b.sw});

  subtract(context, x, x, a.nw);
  subtract(context, y, b.se, y);
  multiply({z, Update::add, x, y});
  assign(context, c.ne, again, z);

  subtract(context, x, a.ne, x);
  multiply({c.ne, again, x, b.se});
  subtract(context, y, b.sw, y);
  multiply({c.sw, first, a.se, y});

  subtract(context, x, a.nw, a.sw);
  subtract(context, y, b.se, b.ne);
  multiply({z, Update::add, x, y});
  assign(context, c.sw, again, z);
  assign(context, c.se, again, z);
}

void multiply_at(const Context& context, const Product& product, std::unique_ptr<Level>& level) {
  const kernels::Plan& plan =
      kernels::cheapest(*context.plans, product.m(), product.n(), product.k());
  if (plan.of_blocks) return multiply_trit_blocks(context, plan, product);
  const Shape half = quadrant_shape(context, plan.kernel->cutting, product);
  if (half.m == 0 || product.changes_an_operand())
    return recurse(context, TunedMethod(context, plan, product), product);
  if (!level) level = std::make_unique<Level>(context, product.out, half);

  // The step takes the first part; the others are the rims that its quadrants leave.
  Division rims;
  rims.i.add(2 * half.m, product.m());
  rims.j.add(2 * half.n, product.n());
  rims.k.add(2 * half.k, product.k());
  bool is_core = true;
  rims.for_each_part(product, [&](const Product& part) {
    if (!std::exchange(is_core, false)) return multiply_tuned(context, part);
    step(context, part, half, *level);
    context.report(part.multiply_adds() / 8);
  });
}

}  // namespace

void multiply_tuned(const Context& context, const Product& product) {
  std::unique_ptr<Level> temporaries;
  multiply_at(context, product, temporaries);
}

}  // namespace zturbo::factor
