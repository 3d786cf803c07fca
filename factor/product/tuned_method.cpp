#include "factor/product/tuned_method.hpp"

#include "factor/product/slab.hpp"
#include "factor/runtime/entrywise.hpp"
#include "factor/runtime/tasks.hpp"
#include "layout/storage.hpp"

namespace zturbo::factor {
namespace {

/// What a base case may keep packed of its left operand, and the blocks that this should serve.
constexpr std::size_t left_budget = 4400 << 10;
constexpr std::size_t blocks_of_a_base_case = 16;
/// Progress is reported, and a computation can be cancelled, between base cases.
constexpr double longest_base_case_cycles = 5e8;
/// Rows and depths are cut at whole words of bits, and tasks at whole strips of rows.
constexpr std::size_t word_bits = 64;

/// What starting one more loop costs.
constexpr double loop_share_of_a_task = 0.05;
/// A cut is worth making if each half takes at most this share of the whole's time.
constexpr double largest_half = 0.8;

/// Halves an axis at a multiple of `unit` in the parent, if it is long enough for that to matter.
Cuts halve(std::size_t start, std::size_t length, std::size_t unit) {
  if (length < 2 * unit - unit / 4) unit = 1;
  Cuts cuts;
  cuts.add((start + length / 2 + unit / 2) / unit * unit - start, length);
  return cuts;
}

}  // namespace

// Halving the output packs an operand twice, and halving k reduces and adds the output twice. So
// the tasks tend to cubes.
TunedMethod::TunedMethod(const Context& context, const kernels::Plan& plan, const Product& whole)
    : plan_(plan), cutting_(plan.kernel->cutting), leaf_cutoff_(context.cutoffs.leaf) {
  if (context.threads == 1) return;
  const double limit = longest_task(context, cycles(whole));
  for (Shape task{whole.m(), whole.n(), whole.k()}; task_cycles(task) > limit;) {
    const Shape narrower = with_half_the_output(task);
    const Shape shallower{task.m, task.n, task.k / 2};
    const double adding = cycles_to_move(context, task.m, task.n) +
                          context.cutoffs.task_cycles * loop_share_of_a_task;
    // Two tasks share the work of that sum. With many threads it is the wait that counts, for the
    // sum and for clearing its space.
    const double cost = context.threads >= many_threads ? 2 * adding : adding / 2;
    if (task.k >= 2 * word_bits && task_cycles(shallower) + cost < task_cycles(narrower)) {
      task = shallower;
      layers_ *= 2;
    } else if (narrower.m != task.m || narrower.n != task.n) {
      task = narrower;
    } else {
      break;
    }
  }
}

// A single slab packs each entry of an operand before it writes that of the output. So do the parts
// that `divide` leaves, which hold whole rows of a left operand or whole columns of a right one.
bool TunedMethod::works_in_place(const Context& context, const Product& product) {
  if (context.variant != Variant::tuned) return false;
  const kernels::Plan& plan =
      kernels::cheapest(*context.plans, product.m(), product.n(), product.k());
  if (plan.of_blocks) return true;  // It multiplies copies.
  if (context.threads != 1 || product.k() > plan.depth ||
      plan.passes_together(product.k()) != plan.adding.size()) {
    return false;
  }
  const Window& out = layout::window_of(product.out);
  if (!product.changes_left()) return out == layout::window_of(product.right);
  return out == layout::window_of(product.left) && !product.changes_right() &&
         plan.kernel->pack_left != nullptr;
}

double TunedMethod::task_cycles(Shape shape) const {
  return plan_.cycles(shape.m, shape.n, shape.k);
}

Shape TunedMethod::with_half_the_output(Shape shape) const {
  const auto [m, n, k] = shape;
  const Shape lower{m >= 2 * kernels::strip_rows ? m / 2 : m, n, k};
  const Shape narrower{m, n >= 2 * cutting_.task_cols ? n / 2 : n, k};
  const Shape half = task_cycles(narrower) <= task_cycles(lower) ? narrower : lower;
  return task_cycles(half) < largest_half * task_cycles(shape) ? half : shape;
}

Division TunedMethod::divide(const Product& product) const {
  const Window& out = layout::window_of(product.out);
  bool cuts_rows = out.rows > leaf_cutoff_;
  bool cuts_cols = out.cols > leaf_cutoff_;
  bool cuts_depth = product.k() > leaf_cutoff_;
  if (leaf_cutoff_ == 0) {
    const std::size_t depth = std::min(product.k(), plan_.blocking.depth);
    const std::size_t together = plan_.passes_together(product.k());
    const std::size_t cols = plan_.block_cols(together * depth);
    cuts_rows = out.cols > cols && together * plan_.left_bytes(out.rows, depth) > left_budget;
    cuts_cols = out.cols > blocks_of_a_base_case * cols;
    const bool is_long = !cuts_rows && !cuts_cols && cycles(product) > longest_base_case_cycles;
    cuts_depth = is_long && product.k() >= 4 * depth;
    cuts_rows |= is_long && !cuts_depth;
  }
  if (product.changes_left()) cuts_cols = cuts_depth = false;
  if (product.changes_right()) cuts_rows = cuts_depth = false;
  Division division;
  if (cuts_rows) division.i = halve(out.row, out.rows, word_bits);
  if (cuts_cols) division.j = halve(out.col, out.cols, cutting_.task_unit);
  if (cuts_depth) division.k = halve(0, product.k(), word_bits);
  return division;
}

Division TunedMethod::share(const Product& product) const {
  if (leaf_cutoff_ != 0 && !divide(product).empty()) return divide(product);
  const Window& out = layout::window_of(product.out);
  const Shape half =
      with_half_the_output({out.rows, out.cols, kernels::divide_up(product.k(), layers_)});
  Division division;
  if (half.m != out.rows)
    division.i =
        halve(out.row, out.rows, out.rows >= 8 * word_bits ? word_bits : kernels::strip_rows);
  if (half.n != out.cols) division.j = halve(out.col, out.cols, cutting_.task_unit);
  if (product.k() >= 2 * word_bits)
    division.k = halve(0, product.k(),
                       product.k() >= 2 * cutting_.task_unit ? cutting_.task_unit : word_bits);
  return division;
}

void TunedMethod::base_case(const Product& product) const {
  Update update = product.update;
  const std::span<const kernels::Pass> all =
      update == Update::subtract ? plan_.subtracting : plan_.adding;
  const std::size_t terms = product.zeros.terms(product.m(), product.n(), product.k());
  const std::size_t together = plan_.passes_together(terms);
  for (std::size_t t = 0; t < all.size(); t += together) {
    const std::size_t depth = even_part(terms, all[t].depth, word_bits);
    for (std::size_t first = 0; first < terms; first += depth) {
      const std::size_t count = std::min(depth, terms - first);
      multiply_slab(
          plan_, all.subspan(t, together),
          {product.out, update, layout::col_range(product.left, first, count),
           layout::row_range(product.right, first, count), product.zeros.at(0, 0, first)});
      update = continued(update);
    }
  }
}

double TunedMethod::cycles(const Product& product) const {
  return plan_.cycles(product.m(), product.n(), product.k());
}

}  // namespace zturbo::factor
