// The one recursion that all three variants share, and its division into tasks.

#include <algorithm>
#include <optional>
#include <vector>

#include "factor/product/product.hpp"
#include "factor/runtime/entrywise.hpp"
#include "factor/runtime/tasks.hpp"
#include "factor/runtime/temporary.hpp"

namespace zturbo::factor {
namespace {

template <class Divide, class Visit>
void descend(const Product& product, const Divide& divide, const Visit& visit) {
  const Division division = divide(product);
  if (division.empty()) return visit(product);
  division.for_each_part(product, [&](const Product& part) { descend(part, divide, visit); });
}

void run_serially(const Context& context, const Method& method, const Product& product) {
  descend(
      product, [&](const Product& part) { return method.divide(part); },
      [&](const Product& part) {
        if (context.counters != nullptr) ++context.counters->base_cases;
        if (context.on_base_case) context.on_base_case(part);
        method.base_case(part);
        context.report(part.multiply_adds());
      });
}

enum class Axes { output, inner };

/// Cuts along the given axes alone, until the parts are no longer than `limit`.
std::vector<Product> share_out(const Method& method, const Product& product, Axes axes,
                               double limit) {
  const auto divide = [&](const Product& part) {
    if (method.cycles(part) <= limit) return Division{};
    const Division division = method.share(part);
    return axes == Axes::output ? Division{division.i, division.j, {}}
                                : Division{{}, {}, division.k};
  };
  std::vector<Product> parts;
  descend(product, divide, [&](const Product& part) { parts.push_back(part); });
  return parts;
}

/// Parts that share an output are independent only if each but the first has space of its own.
/// Their sums are then added pairwise, which keeps the span logarithmic.
void split_inner(const Context& context, const Method& method, const Product& product,
                 double limit) {
  std::vector<Product> parts = share_out(method, product, Axes::inner, limit);
  while (parts.size() > 1 && parts.back().zeros.leave_no_term(product.m(), product.n())) {
    context.report(parts.back().multiply_adds());
    parts.pop_back();
  }
  const layout::TileShape tile = layout::tile_of(product.out);
  Window place = layout::window_of(product.out);
  place.row = method.depends_on_tiles() ? place.row % tile.rows() : 0;
  place.col = method.depends_on_tiles() ? place.col % tile.cols() : 0;
  std::vector<std::optional<Temporary>> spaces(parts.size());
  parallel_for(context, parts.size(), [&](std::size_t t) {
    if (t != 0) {
      parts[t].out =
          spaces[t]
              .emplace(context, product.out.field(), layout::tile_side(product.out), tile, place)
              .view();
      parts[t].update = Update::overwrite;
    }
    run_serially(context, method, parts[t]);
  });
  for (std::size_t gap = 1; gap < parts.size(); gap *= 2) {
    parallel_for(context, kernels::divide_up(parts.size() - gap, 2 * gap), [&](std::size_t pair) {
      const Product& sum = parts[2 * gap * pair];
      assign(context, sum.out, continued(sum.update), parts[2 * gap * pair + gap].out);
    });
  }
}

void run_as_tasks(const Context& context, const Method& method, const Product& product,
                  double limit) {
  const std::size_t layers = method.layers();
  const std::vector<Product> parts =
      share_out(method, product, Axes::output, limit * static_cast<double>(layers));
  parallel_for(context, parts.size(), [&](std::size_t t) {
    if (layers == 1 && parts.size() >= context.threads)
      return run_serially(context, method, parts[t]);
    split_inner(context, method, parts[t], limit);
  });
}

}  // namespace

void recurse(const Context& context, const Method& method, const Product& product) {
  if (context.threads == 1) return run_serially(context, method, product);
  const double cycles = method.cycles(product);
  const double limit = longest_task(context, cycles);
  // Listing hundreds of tasks takes as long as running one, so groups of threads each list theirs.
  constexpr double tasks_of_a_group = 24;
  const double group_limit = limit * static_cast<double>(method.layers()) * tasks_of_a_group;
  if (cycles <= 2 * group_limit) return run_as_tasks(context, method, product, limit);
  const std::vector<Product> groups = share_out(method, product, Axes::output, group_limit);
  parallel_for(context, groups.size(), [&](std::size_t g) {
    Context share = context;
    share.threads =
        std::min(context.threads,
                 2 + static_cast<unsigned>(context.threads * method.cycles(groups[g]) / cycles));
    run_as_tasks(share, method, groups[g], limit);
  });
}

}  // namespace zturbo::factor
