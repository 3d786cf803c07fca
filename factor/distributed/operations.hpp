#pragma once

#include <span>
#include <vector>

#include "factor/distributed/context.hpp"
#include "factor/distributed/messages.hpp"
#include "factor/elimination/pivots.hpp"
#include "factor/elimination/triangle.hpp"
#include "factor/runtime/tasks.hpp"
#include "zturbo/multiply.hpp"

// All that the schedules, the step, the answers and their checks ask of a matrix. Each operation
// means what its namesake in factor/ means. Every process calls it, with the same arguments, and
// the views may lie anywhere on the grid.

namespace zturbo::distributed {

using factor::Side;
using factor::Triangle;

// product.cpp

struct Product {
  View out;
  Update update;
  ConstView left;
  ConstView right;
};

void multiply(const Context& context, const Product& product);
Matrix product_of(const Context& context, const ConstView& left, const ConstView& right);

// triangular_solve.cpp. Its panels do not line up with the quadrants, so it keeps no inverses.

void solve_triangular(const Context& context, Side side, Triangle triangle, const ConstView& square,
                      const View& x);

inline void solve_triangular(const Context& context, Side side, Triangle triangle,
                             const ConstView& square, std::span<const View> pieces,
                             factor::Inverses& /*known*/) {
  for (const View& x : pieces) solve_triangular(context, side, triangle, square, x);
}

/// Nothing can run beside a permutation here, so each solve inverts its own blocks.
inline void prepare_solve(const Context&, Side, Triangle, const ConstView&, std::size_t,
                          factor::Inverses&) {}

// elimination.cpp

factor::Pivots eliminate(const Context& context, const View& block);
factor::Pivots eliminate_directly(const Context& context, const View& block);

// permutation.cpp

void permute_rows(const Context& context, std::span<const std::size_t> order,
                  const std::vector<View>& views);
void permute_cols(const Context& context, std::span<const std::size_t> order,
                  const std::vector<View>& views);

// entrywise.cpp

void assign(const Context& context, const View& out, Update update, const ConstView& source);
Matrix copy_of(const Context& context, const ConstView& source);
Matrix transpose_of(const Context& context, const ConstView& source);
void keep_triangle(const Context& context, Triangle triangle, const View& packed);
bool is_zero(const ConstView& view);
inline bool is_zero(const Context&, const ConstView& view) { return is_zero(view); }
bool are_equal(const Context& context, const ConstView& a, const ConstView& b);
bool all_pieces(const ConstView& view,
                const std::function<bool(const zturbo::ConstView&, const Window&)>& holds);
std::uint64_t diagonal_product(const ConstView& square);
Matrix random_columns_like(const ConstView& like, std::size_t length);
void require_same_field(const ConstView& a, const ConstView& b);

// Every process has a part in each task, so tasks run one after another, in the same order on all.

inline void parallel_for(const Context&, std::size_t count,
                         const std::function<void(std::size_t)>& task) {
  for (std::size_t i = 0; i < count; ++i) task(i);
}

inline void side_by_side(const Context& context,
                         const std::vector<factor::BranchOf<Context>>& branches) {
  for (const auto& branch : branches) {
    if (branch.cycles != 0) branch.run(context);
  }
}

/// The processes' CPUs may differ, and their decisions must not.
inline double product_cycles(const Context&, std::size_t m, std::size_t n, std::size_t k) {
  return static_cast<double>(m) * static_cast<double>(n) * static_cast<double>(k);
}

}  // namespace zturbo::distributed
