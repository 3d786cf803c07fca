#pragma once

#include <span>

#include "factor/elimination/triangle.hpp"
#include "layout/storage.hpp"

namespace zturbo::factor {

/// How many independent systems x stands for.
template <class AnyView>
std::size_t vectors_of(Side side, const AnyView& x) {
  return side == Side::left ? x.cols() : x.rows();
}

/// The unknowns that belong to a range of the triangle.
template <class AnyView>
AnyView unknowns_of(Side side, const AnyView& x, std::size_t first, std::size_t count) {
  return side == Side::left ? layout::row_range(x, first, count)
                            : layout::col_range(x, first, count);
}

/// An estimate for a solve with a triangle of this side, on any kind of context.
template <class C>
double solve_cycles(const C& context, std::size_t side, std::size_t vectors) {
  return product_cycles(context, (side + 1) / 2, vectors, side);
}

/// x = inverse(triangle) * x, or x = x * inverse(triangle).
void solve_triangular(const Context& context, Side side, Triangle triangle, const ConstView& square,
                      const View& x);
/// The same for an x in several pieces, none of them empty. It uses and extends `known`.
void solve_triangular(const Context& context, Side side, Triangle triangle, const ConstView& square,
                      std::span<const View> pieces, Inverses& known);

/// Inverts ahead of time what a solve for so many vectors would.
void prepare_solve(const Context& context, Side side, Triangle triangle, const ConstView& square,
                   std::size_t vectors, Inverses& known);

}  // namespace zturbo::factor
