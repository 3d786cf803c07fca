#include "tests/support/kernel_checks.hpp"

#include <bit>
#include <set>

#include "factor/elimination/verification.hpp"
#include "factor/product/multiply.hpp"
#include "factor/runtime/entrywise.hpp"
#include "kernels/lifting.hpp"
#include "tests/support/cases.hpp"
#include "zturbo/generate.hpp"

namespace zturbo::testing {
namespace {

using kernels::Plan;
using kernels::ProductKernel;

std::vector<Plan> plans_of(const ProductKernel& kernel, std::uint64_t p) {
  return kernels::make_plans(kernels::Modulus(p), std::array{&kernel});
}

factor::Context forcing(const Plan& plan, std::uint64_t p) {
  factor::Context context(Field(p), {.threads = 1});
  context.plans = std::make_shared<const std::vector<Plan>>(1, plan);
  return context;
}

/// The numbers of passes, or of small moduli and their depth, that the kernel can serve a prime
/// with.
std::set<std::size_t> pass_counts(const ProductKernel& kernel, std::uint64_t p) {
  std::set<std::size_t> counts;
  for (const Plan& plan : plans_of(kernel, p)) {
    counts.insert(plan.adding.size());
    if (plan.lifting) counts.insert({plan.lifting->count, plan.depth});
  }
  return counts;
}

/// The largest and smallest prime of each bit length, and those on either side of a lost plan.
std::set<std::uint64_t> boundary_primes(const ProductKernel& kernel) {
  std::set<std::uint64_t> found{2};
  for (unsigned bits = 2; bits <= 64; ++bits) {
    std::uint64_t low = prime_after(std::uint64_t{1} << (bits - 1));
    std::uint64_t high = prime_at_most(~std::uint64_t{0} >> (64 - bits));
    found.insert({low, high});
    while (pass_counts(kernel, low) != pass_counts(kernel, high) && prime_after(low) != high) {
      const std::uint64_t middle =
          std::max(prime_after(low), prime_at_most(low + (high - low) / 2));
      (pass_counts(kernel, middle) == pass_counts(kernel, low) ? low : high) = middle;
    }
    found.insert({low, high});
  }
  return found;
}

/// Residues that are extreme as they stand, centred, or digit by digit with any signs.
std::vector<std::uint64_t> extreme_entries(const Plan& plan, std::uint64_t p) {
  std::vector<std::uint64_t> entries{p - 1, p / 2, (p / 2 + 1) % p};
  const kernels::Form& form = plan.adding.front().left;
  // Where one signed byte wraps, or two.
  if (p > 128 && p < 256) entries.insert(entries.end(), {127, 128});
  if (p > 32640 && p < 65536) entries.insert(entries.end(), {32639, 32640});
  if (plan.kernel->arithmetic == kernels::Arithmetic::wrapped_words && p > 510) {
    // The largest entries whose bytes mod 255 are extreme too.
    for (const std::uint64_t byte : {1, 127, 128, 254}) {
      const std::uint64_t entry = p / 2 - (p / 2 - byte) % 255;
      entries.insert(entries.end(), {entry, p - entry});
    }
  }
  if (plan.lifting) {
    // Half of the largest small modulus, as it stands and after the right operand's scaling.
    const auto modulus = [&](std::size_t i) -> std::uint64_t {
      return 0x10000 - plan.lifting->moduli[i].negated;
    };
    std::uint64_t scaled = modulus(0) / 2;
    for (std::size_t i = 1; i < plan.lifting->count; ++i) scaled = scaled * modulus(i) % modulus(0);
    entries.insert(entries.end(), {modulus(0) / 2, p - modulus(0) / 2, scaled, 0});
  }
  if (form.digits == 1) return entries;
  const std::uint64_t half = std::uint64_t{1} << (form.digit_bits - 1);
  const unsigned top_shift = (form.digits - 1) * form.digit_bits;
  const std::uint64_t top = (p / 2 >> top_shift << top_shift);
  for (unsigned signs = 0; signs < 1U << form.digits; ++signs) {
    std::uint64_t entry = (signs & 1) != 0 ? top : (p - top) % p;
    for (unsigned d = 1; d < form.digits; ++d) {
      const unsigned shift = (d - 1) * form.digit_bits;
      entry = (signs >> d & 1) != 0 ? reference::add(entry, ((half - 1) << shift) % p, p)
                                    : reference::subtract(entry, (half << shift) % p, p);
    }
    entries.push_back(entry);
  }
  return entries;
}

/// Every extreme entry meets every other, k times over, on top of the largest output.
void check_depth(const Plan& plan, std::uint64_t p, std::size_t k, Update update) {
  const std::vector<std::uint64_t> entries = extreme_entries(plan, p);
  const std::size_t count = entries.size();
  Dense left(p, count, k);
  Dense term(p, count, count);
  Dense before(p, count, count);
  for (std::size_t i = 0; i < count; ++i) {
    for (std::size_t at = 0; at < k; ++at) left.at(i, at) = entries[i];
    for (std::size_t j = 0; j < count; ++j) {
      term.at(i, j) = reference::multiply(reference::multiply(entries[i], entries[j], p), k % p, p);
      before.at(i, j) = p - 1;
    }
  }
  Matrix out = to_matrix(before);
  factor::multiply(forcing(plan, p),
                   {out.view(), update, to_matrix(left), to_matrix(reference::transpose(left))});
  ASSERT_TRUE(same(out, updated(before, {0, 0, count, count}, update, term)))
      << " with " << plan.kernel->name << ", " << plan.adding.size() << " passes, k = " << k;
}

void check_entrywise(Random& random, const factor::Context& context, std::size_t cols) {
  const std::uint64_t p = context.modulus.p;
  Dense a = random.matrix(p, random.between(2, 70), cols);
  Dense b = random.matrix(p, a.rows, cols);
  for (std::size_t j = 0; j < cols; ++j) {
    a.at(0, j) = (j & 1) * (p - 1);
    b.at(0, j) = (j >> 1 & 1) * (p - 1);
  }
  const Window whole{0, 0, a.rows, cols};
  Matrix out(Field(p), a.rows, cols);
  factor::add(context, out.view(), to_matrix(a), to_matrix(b));
  EXPECT_TRUE(same(out, updated(a, whole, Update::add, b)));
  factor::subtract(context, out.view(), to_matrix(a), to_matrix(b));
  EXPECT_TRUE(same(out, updated(a, whole, Update::subtract, b)));
  EXPECT_TRUE(same(factor::transpose_of(context, to_matrix(a)), reference::transpose(a)));
}

void check_elimination(const factor::Context& context, const Dense& a) {
  const factor::PackedFactors found = factor_in_place(context, to_matrix(a));
  EXPECT_TRUE(same(rref(context, found), reference::gauss_jordan(a).rref));
  EXPECT_TRUE(same(expand(context, found), a));
}

/// Against the same kernel without the hint, which is checked against the reference elsewhere. That
/// allows triangles of several lines and blocks.
void check_triangles(Random& random, const factor::Context& context, std::size_t side) {
  const Field field(context.modulus.p);
  for (const auto triangle : {factor::Triangle::unit_lower, factor::Triangle::upper}) {
    Matrix square = random_matrix(field, side, side, random.word());
    keep_triangle(context, triangle, square.view());
    const bool is_left = triangle == factor::Triangle::unit_lower;
    const Matrix other =
        random_matrix(field, is_left ? side : 40, is_left ? 40 : side, random.word());
    const ConstView left = is_left ? square : other;
    const ConstView right = is_left ? other : square;
    Matrix out = other;
    factor::multiply(context, {out.view(), Update::overwrite, left, right,
                               is_left ? kernels::left_is_lower : kernels::right_is_upper});
    EXPECT_TRUE(out == factor::product_of(context, left, right))
        << context.plans->front().kernel->name << ", side " << side;
  }
}

/// Strassen's steps add and subtract blocks of trits too.
void check_trit_blocks(Random& random, const kernels::RowKernels& rows) {
  factor::Context context(Field(3), {.threads = 1});
  std::vector<Plan> plans = *context.plans;
  std::erase_if(plans, [](const Plan& plan) { return plan.of_blocks == nullptr; });
  ASSERT_EQ(plans.size(), 1U);
  context.plans = std::make_shared<const std::vector<Plan>>(plans);
  context.rows = &rows;
  context.cutoffs.strassen = 8;
  for (int trial = 0; trial < 3; ++trial) {
    EXPECT_TRUE(multiplies(random, context, random.between(40, 70), random.between(200, 600),
                           random.between(40, 70), 0));
  }
}

}  // namespace

void check_row_kernels(const kernels::RowKernels& rows) {
  Random random(3);
  for (const std::uint64_t p : primes) {
    factor::Context context(Field(p), {.threads = 1, .schedule = Schedule::pluq});
    context.rows = &rows;
    const std::size_t side = p == 2 ? 70 : 20;
    const std::size_t length = p == 2 ? 1700 : 140;
    for (const std::size_t cols : {side + 1, random.between(side, length), length}) {
      check_entrywise(random, context, cols);
      const Dense a = random.of_rank(p, side, cols, random.between(side / 2, side));
      check_elimination(context, a);
      check_elimination(context, reference::transpose(a));
    }
    // The largest block that is factored, and then inverted, in one piece.
    const std::size_t rank = p == 2 ? 200 : context.cutoffs.elimination;
    check_elimination(context, random.of_rank(p, rank, rank + 9, rank));
    if (p != 2) continue;
    // Dense and tall enough for the unit rows, and wider than one sweep.
    context.cutoffs.elimination = 1400;
    check_elimination(context, random.matrix(p, 350, random.between(1030, 1400)));
  }
  check_trit_blocks(random, rows);
}

void check_on_random_shapes(const ProductKernel& kernel) {
  Random random(1);
  std::size_t plans_checked = 0;
  for (const std::uint64_t p : primes) {
    for (const Plan& plan : plans_of(kernel, p)) {
      ++plans_checked;
      const factor::Context context = forcing(plan, p);
      const kernels::Blocking& limit = plan.blocking;
      const std::size_t scale = p == 2 ? 6 : 1;
      const auto check = [&](std::size_t m, std::size_t n, std::size_t k) {
        ASSERT_TRUE(multiplies(random, context, m, n, k, 0)) << " with " << kernel.name;
      };
      for (std::size_t trial = 0; trial < 6 * scale; ++trial) {
        check(random.between(1, 20 * scale), random.between(1, 200 * scale), random.between(1, 70));
      }
      check(limit.panel_rows + 1, 3, 5);
      check(3, 9, limit.depth + 1);
      check(limit.panel_rows + 3, p == 2 ? 2100 : 1600, 9);
      if (p == 2) check(2, 16500, 3);
      if (kernel.skipping_unit != 0)
        check_triangles(random, context,
                        p == 2 ? random.between(1600, 2300) : random.between(50, 220));
    }
  }
  EXPECT_GT(plans_checked, 0U) << kernel.name;
}

void check_at_the_extremes(const ProductKernel& kernel) {
  for (const std::uint64_t p : boundary_primes(kernel)) {
    for (const Plan& plan : plans_of(kernel, p)) {
      std::set<std::size_t> depths;
      for (const kernels::Pass& pass : plan.adding) depths.insert({pass.run, pass.depth});
      for (const std::size_t depth : depths) {
        check_depth(plan, p, depth, Update::add);
        check_depth(plan, p, depth, Update::subtract);
        check_depth(plan, p, depth + 1, Update::add);
      }
    }
  }
}

}  // namespace zturbo::testing
