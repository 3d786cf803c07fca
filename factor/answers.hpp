#pragma once

#include <cstdint>

#include "factor/decomposition.hpp"
#include "zturbo/factorisation.hpp"

// What follows from a factorisation. zturbo/factorisation.hpp defines each answer. Those that
// name free rows or columns are canonical only if the decomposition is_echelon.

namespace zturbo::factor {

std::uint64_t determinant(const Decomposition& a);
RankProfiles rank_profiles(const Decomposition& a);
Matrix rref(const Context& context, const Decomposition& a);
Matrix nullspace(const Context& context, const Decomposition& a);
Matrix left_nullspace(const Context& context, const Decomposition& a);

/// x satisfies the pivot rows' equations. The residual is B - A * x in the other rows, in the
/// decomposition's order, so the system is consistent exactly when it is zero.
struct Solution {
  Matrix x;
  Matrix residual;
};

Solution solve(const Context& context, const Decomposition& a, const ConstView& b);

/// Needs a square matrix of full rank.
Matrix inverse(const Context& context, const Decomposition& a);

}  // namespace zturbo::factor
