// The recursion and the answers under tiny cut-offs, against the reference.

#include <algorithm>
#include <bit>

#include "factor/elimination/triangular_solve.hpp"
#include "factor/elimination/verification.hpp"
#include "factor/runtime/tasks.hpp"
#include "tests/support/cases.hpp"

namespace zturbo::testing {
namespace {

using factor::Context;
using factor::PackedFactors;
using reference::select_rows;

Options random_options(Random& random, Schedule schedule) {
  constexpr std::array mostly_tuned{Variant::tuned, Variant::tuned, Variant::aligned,
                                    Variant::paper_default};
  return {.threads = random.between(0, 2) == 0 ? random.pick(thread_counts) : 1,
          .isa = random.pick(available_isas()),
          .variant = random.pick(mostly_tuned),
          .schedule = schedule};
}

void expect_documented_form(const Factors& factors, const Dense& a) {
  const Dense t = to_dense(factors.t);
  const Dense u = to_dense(factors.u);
  EXPECT_TRUE(select_rows(reference::transpose(a), factors.col_permutation) ==
              reference::transpose(reference::multiply(t, u)));
  const Dense lower = select_rows(t, factors.row_permutation);
  bool is_trapezoidal = true;
  for (std::size_t i = 0; i < u.rows; ++i) {
    is_trapezoidal &= lower.at(i, i) == 1 && u.at(i, i) != 0;
    for (std::size_t j = 0; j < i; ++j) is_trapezoidal &= lower.at(j, i) == 0 && u.at(i, j) == 0;
  }
  EXPECT_TRUE(is_trapezoidal);
}

void expect_canonical_answers(Random& random, const Context& context, const PackedFactors& found,
                              const Dense& a, const reference::Echelon& expected) {
  const RankProfiles profiles = rank_profiles(found);
  EXPECT_EQ(profiles.cols, expected.pivot_cols);
  EXPECT_EQ(profiles.rows, reference::gauss_jordan(reference::transpose(a)).pivot_cols);
  EXPECT_TRUE(same(rref(context, found), expected.rref));
  EXPECT_TRUE(same(nullspace(context, found), reference::nullspace(a)));
  EXPECT_TRUE(same(left_nullspace(context, found), reference::nullspace(reference::transpose(a))));

  const std::size_t count = random.between(0, 4);
  for (const Dense& b : {reference::multiply(a, random.matrix(a.p, a.cols, count)),
                         random.matrix(a.p, a.rows, count)}) {
    const factor::Solution solution = solve(context, found, to_matrix(b));
    const std::optional<Dense> x = reference::solve(a, b);
    EXPECT_EQ(solution.residual == Matrix(Field(a.p), found.spare_rows(), count), x.has_value());
    EXPECT_TRUE(!x || same(solution.x, *x));
  }
}

void check(Random& random, const Dense& a, Schedule schedule) {
  const Context context = tiny_context(random, a.p, random_options(random, schedule));
  const std::size_t tile = random.pick(std::array<std::size_t, 4>{0, 4, 32, 64});
  SCOPED_TRACE(::testing::Message()
               << a.rows << " x " << a.cols << " mod " << a.p << ", tile " << tile);
  const reference::Echelon expected = reference::gauss_jordan(a);
  factor::run(context, [&] {
    const PackedFactors found = factor_in_place(context, to_matrix(a, tile));
    ASSERT_EQ(found.rank(), expected.pivot_cols.size());
    expect_documented_form(unpack_factors(context, found), a);
    EXPECT_TRUE(same(expand(context, found), a));
    if (a.rows == a.cols) {
      EXPECT_EQ(determinant(found), expected.determinant);
      EXPECT_TRUE(
          found.rank() < a.rows ||
          same(inverse(context, found), *reference::solve(a, reference::identity(a.p, a.rows))));
    }
    // Whatever the schedule, pivots that pass is_echelon must give the canonical answers.
    EXPECT_TRUE(schedule == Schedule::turbo || is_echelon(found));
    if (is_echelon(found)) expect_canonical_answers(random, context, found, a, expected);
  });
}

TEST(Elimination, EveryRankOfSmallShapes) {
  Random random(1);
  for (std::size_t rows = 0; rows <= 9; ++rows) {
    for (std::size_t cols = 0; cols <= 9; ++cols) {
      for (std::size_t rank = 0; rank <= std::min(rows, cols); ++rank) {
        for (const std::uint64_t p : {std::uint64_t{2}, std::uint64_t{3}, random.pick(primes)}) {
          const Dense a = random.of_rank(p, rows, cols, rank);
          for (const Schedule schedule : schedules) check(random, a, schedule);
          ASSERT_FALSE(HasFailure());
        }
      }
    }
  }
}

TEST(Elimination, RandomRankProfilesForEveryClassOfPrime) {
  Random random(2);
  for (const std::uint64_t p : primes) {
    for (int trial = 0; trial < (p == 2 ? 12 : 4); ++trial) {
      const std::size_t most = p == 2 ? 140 : 70;
      const std::size_t rows = random.between(10, most);
      const std::size_t cols = trial == 0 ? rows : random.between(10, most);
      const Dense a = random.of_rank(p, rows, cols,
                                     trial == 0 ? rows : random.between(1, std::min(rows, cols)));
      for (const Schedule schedule : schedules) check(random, a, schedule);
      ASSERT_FALSE(HasFailure());
    }
  }
}

TEST(Elimination, PivotsConfinedToEachSetOfQuadrants) {
  Random random(3);
  for (unsigned quadrants = 1; quadrants < 16; ++quadrants) {
    reference::Indices rows;
    reference::Indices cols;
    for (std::size_t q = 0; q < 4; ++q) {
      for (std::size_t i = 0; (quadrants >> q & 1) != 0 && i < 7; ++i) {
        rows.push_back(q / 2 * 16 + 2 * i + q % 2);
        cols.push_back(q % 2 * 16 + 14 - 2 * i + q / 2);
      }
    }
    const Dense a = random.with_profiles(random.pick(primes), 32, 32, rows, cols);
    for (const Schedule schedule : schedules) check(random, a, schedule);
  }
}

TEST(Elimination, SparseAndNearlyFullRankMatrices) {
  Random random(4);
  for (int trial = 0; trial < 120; ++trial) {
    Dense a = random.matrix(trial % 3 == 0 ? 3 : 2, random.between(8, 48), random.between(8, 48));
    for (reference::Entry& entry : a.entries)
      entry *= trial % 2 == 0 || random.between(0, 9) == 0 ? 1 : 0;
    for (const Schedule schedule : schedules) check(random, a, schedule);
    ASSERT_FALSE(HasFailure());
  }
}

TEST(Elimination, AWideBinaryBaseCaseWithScatteredPivots) {
  Random random(7);
  constexpr std::size_t side = 2560;
  const Dense wide = random.of_rank(2, 100, side, 90);
  const reference::Echelon expected = reference::gauss_jordan(wide);
  for (const Isa isa : available_isas()) {
    Context context(Field(2), {.threads = 1, .isa = isa});
    context.cutoffs.elimination = side;
    const PackedFactors by_cols = factor_in_place(context, to_matrix(wide));
    EXPECT_TRUE(same(rref(context, by_cols), expected.rref));
    const PackedFactors by_rows = factor_in_place(context, to_matrix(reference::transpose(wide)));
    EXPECT_EQ(rank_profiles(by_rows).rows, expected.pivot_cols);
    EXPECT_TRUE(same(transpose(expand(context, by_rows)), wide));
  }
}

// The first 64 rows hold every pivot of some stripes, and lack one in others.
TEST(Elimination, ATallBinaryBaseCaseFindsPivotsBelowItsTop) {
  Random random(11);
  for (const Isa isa : available_isas()) {
    Dense a = random.matrix(2, 420, 150);
    for (std::size_t i = 0; i < 300; ++i) a.at(i, 70) = a.at(i, 3) ^ a.at(i, 66);
    const Context context(Field(2), {.threads = 1, .isa = isa});
    const PackedFactors found = factor_in_place(context, to_matrix(a));
    EXPECT_TRUE(same(expand(context, found), a));
    EXPECT_EQ(rank_profiles(found).rows,
              reference::gauss_jordan(reference::transpose(a)).pivot_cols);
  }
}

TEST(Elimination, TheInversesThatItKeepsAreThoseOfTheFinalFactors) {
  Random random(12);
  std::size_t checked = 0;
  for (const std::uint64_t p : primes) {
    for (const Schedule schedule : schedules) {
      const Context context = tiny_context(random, p, {.threads = 1, .schedule = schedule});
      Matrix a = to_matrix(random.of_rank(p, 60, 70, random.between(40, 60)));
      const factor::Pivots pivots = eliminate(context, a.view());
      for (std::size_t first = 0; first + 3 <= pivots.rank; ++first) {
        const factor::DiagonalBlock block{first, 3};
        for (const auto triangle : {factor::Triangle::unit_lower, factor::Triangle::upper}) {
          const auto inverse =
              (triangle == factor::Triangle::upper ? pivots.upper : pivots.lower).find(block);
          if (!inverse) continue;
          const Dense factor = to_dense(triangle_of(context, triangle, a.window(block.window())));
          EXPECT_TRUE(reference::multiply(factor, to_dense(*inverse)) == reference::identity(p, 3));
          ++checked;
        }
      }
    }
  }
  EXPECT_GT(checked, 100U);
}

TEST(Elimination, TheFactorsDoNotDependOnWhenTheBorderTakesPart) {
  Random random(13);
  for (int trial = 0; trial < 60; ++trial) {
    const std::uint64_t p = trial % 2 == 0 ? 2 : random.pick(primes);
    const std::size_t rows = random.between(20, 90);
    const std::size_t cols = random.between(20, 90);
    const Dense a = trial % 3 == 0
                        ? random.matrix(p, rows, cols)
                        : random.of_rank(p, rows, cols, random.between(5, std::min(rows, cols)));
    Context context = tiny_context(random, p, random_options(random, random.pick(schedules)));
    std::vector<PackedFactors> found;
    for (const double cycles : {0.0, 3e3, 1e18}) {
      context.cutoffs.panel = cycles == 0 ? 0 : random.between(1, 9);
      context.cutoffs.panel_cycles = cycles;
      factor::run(context, [&] { found.push_back(factor_in_place(context, to_matrix(a))); });
      ASSERT_TRUE(found.back().packed == found[0].packed) << " trial " << trial;
      ASSERT_EQ(found.back().pivots.rows, found[0].pivots.rows);
      ASSERT_EQ(found.back().pivots.cols, found[0].pivots.cols);
    }
  }
}

/// The largest prime of each entry width, and those on either side of each step in the width of
/// a sum of 64 terms.
std::vector<std::uint64_t> widest_primes() {
  std::vector<std::uint64_t> widest{251, 65521, 4294967291, primes.back()};
  for (const unsigned bits : {58, 59, 60, 61})
    widest.insert(widest.end(), {prime_at_most(1ULL << bits), prime_after(1ULL << bits)});
  return widest;
}

// With h everywhere in L and U, every term of a sum has the same sign and the largest size.
TEST(Elimination, TheLargestDirectBlocksAreExactWithExtremeFactors) {
  Random random(8);
  for (const std::uint64_t p : widest_primes()) {
    const unsigned bits = kernels::Modulus(p).bits;
    const std::size_t side = bits == 64 ? 64 : kernels::most_direct_pivots(bits);
    for (const std::uint64_t h : {p / 2, p / 2 + 1, p - 1, (p / 2 | 0xffff) % p - p / 0x20000}) {
      Dense a(p, side, side);
      Dense packed(p, side, side);
      const std::uint64_t square = reference::multiply(h, h, p);
      for (std::size_t i = 0; i < side; ++i) {
        for (std::size_t j = 0; j < side; ++j) {
          const std::uint64_t earlier = reference::multiply(square, std::min(i, j) % p, p);
          a.at(i, j) = reference::add(earlier, i <= j ? h : square, p);
          packed.at(i, j) = h;
        }
      }
      Context context(Field(p), {.threads = 1, .isa = random.pick(available_isas())});
      context.cutoffs.elimination = context.cutoffs.inversion = context.cutoffs.solve_block = side;
      const PackedFactors found = factor_in_place(context, to_matrix(a));
      ASSERT_TRUE(same(found.packed, packed)) << " h = " << h;
      const Dense x = random.matrix(p, side, 1);
      ASSERT_TRUE(same(solve(context, found, to_matrix(reference::multiply(a, x))).x, x));
    }
  }
}

TEST(Elimination, ReciprocalsAreExactForEveryOddPrime) {
  Random random(9);
  for (const std::uint64_t p : std::span(primes).subspan(1)) {
    std::vector<std::uint64_t> residues{1, p - 1, p / 2, p / 2 + 1, std::bit_floor(p)};
    for (int i = 0; i < 2000; ++i) residues.push_back(random.between(1, p - 1));
    for (const std::uint64_t a : residues) {
      const std::uint64_t inverse = kernels::reciprocal(a, kernels::Modulus(p));
      ASSERT_TRUE(inverse < p && reference::multiply(a, inverse, p) == 1) << a << " mod " << p;
    }
  }
}

TEST(Elimination, SpareRowsKeepTheColumnsOfARandomMatrixInPlace) {
  Random random(10);
  const Dense a = random.matrix(2, 300, 256);
  for (const Schedule schedule : schedules) {
    Context context(Field(2), {.threads = 1, .schedule = schedule});
    context.cutoffs.elimination = 16;
    const PackedFactors found = factor_in_place(context, to_matrix(a));
    EXPECT_TRUE(same(expand(context, found), a));
    EXPECT_TRUE(std::ranges::is_sorted(found.pivots.cols));
    context.cutoffs.spare_rows = 0;
    EXPECT_FALSE(std::ranges::is_sorted(factor_in_place(context, to_matrix(a)).pivots.cols));
  }
}

TEST(Elimination, AWindowIsFactoredWithoutTouchingItsParent) {
  Random random(5);
  for (const std::uint64_t p : primes) {
    const Dense a = random.of_rank(p, 50, 70, 33);
    Embedded block(random, a, 70, 64);
    const Context context = tiny_context(random, p, {.threads = 3});
    factor::run(context, [&] {
      factor::Pivots pivots = eliminate(context, block.view());
      EXPECT_TRUE(same(expand(context, {Matrix(block.view()), std::move(pivots)}), a));
    });
    EXPECT_TRUE(same(block.parent, updated(block.surroundings, block.window, Update::overwrite,
                                           to_dense(block.view()))));
  }
}

TEST(TriangularSolve, EachSideAndTriangleIgnoresTheOtherTriangle) {
  Random random(6);
  for (const std::uint64_t p : primes) {
    for (unsigned form = 0; form < 16; ++form) {
      const bool is_left = (form & 1) != 0;
      const bool is_upper = (form & 2) != 0;
      const bool is_thin = (form & 4) != 0;
      const Options options{.threads = random.pick(thread_counts),
                            .isa = random.pick(available_isas())};
      const Context context =
          form < 8 ? tiny_context(random, p, options) : Context(Field(p), options);
      const std::size_t size = random.between(1, form < 8 ? 40 : p == 2 ? 600 : 140);
      Dense packed = random.matrix(p, size, size);
      Dense triangle(p, size, size);
      for (std::size_t i = 0; i < size; ++i) {
        packed.at(i, i) = random.between(1, p - 1);
        for (std::size_t j = is_upper ? i : 0; j < (is_upper ? size : i); ++j)
          triangle.at(i, j) = packed.at(i, j);
        if (!is_upper) triangle.at(i, i) = 1;
      }
      const std::size_t vectors = random.between(1, is_thin ? 2 : 140);
      const Dense x = is_left ? random.matrix(p, size, vectors) : random.matrix(p, vectors, size);
      Embedded square(random, packed, 70, 0);
      Embedded b(random,
                 is_left ? reference::multiply(triangle, x) : reference::multiply(x, triangle), 70,
                 0);
      factor::run(context, [&] {
        solve_triangular(context, is_left ? factor::Side::left : factor::Side::right,
                         is_upper ? factor::Triangle::upper : factor::Triangle::unit_lower,
                         square.view(), b.view());
      });
      ASSERT_TRUE(same(b.parent, updated(b.surroundings, b.window, Update::overwrite, x)))
          << " form " << form;
    }
  }
}

}  // namespace
}  // namespace zturbo::testing
