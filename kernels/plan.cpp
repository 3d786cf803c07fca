#include "kernels/plan.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <limits>
#include <optional>

#include "kernels/lifting.hpp"
#include "kernels/row_kernels.hpp"

// A residue that is too large for a kernel is written in digits of base b = 2^digit_bits, that is,
// as a polynomial in b. A product of such polynomials is fixed by its values at a few points, as in
// Toom-Cook. Each point is one pass, and its weight is its Lagrange polynomial at b, mod p.

namespace zturbo::kernels {
namespace {

struct Split {
  unsigned left_digits;
  unsigned right_digits;
};

constexpr std::array<Split, 4> splits{{{1, 1}, {2, 1}, {2, 2}, {3, 3}}};

/// A split takes as many of these as it needs, and then the point at infinity.
constexpr std::array<int, 4> points{0, 1, -1, 2};
constexpr int infinity = std::numeric_limits<int>::max();

/// Shorter runs than this spend more on reducing than on multiplying.
constexpr std::size_t shortest_run = 4;

Form form_at(unsigned digits, unsigned digit_bits, int point) {
  if (digits == 1) return {};
  if (point == infinity) return {digits, digit_bits, 0, 0, 1};
  if (digits == 2) return {digits, digit_bits, 1, 0, point};
  return {digits, digit_bits, 1, point, point * point};
}

/// The largest magnitude that the form takes.
uint128 bound(const Form& form, std::uint64_t p) {
  if (form.digits == 1) return p / 2;
  const uint128 lower = uint128{1} << (form.digit_bits - 1);
  const uint128 top = (p / 2 >> (form.digits - 1) * form.digit_bits) + 1;
  return lower * (std::abs(form.low) + std::abs(form.middle)) + top * std::abs(form.top);
}

std::uint64_t lagrange_weight(std::span<const int> finite, int point, unsigned digit_bits,
                              std::uint64_t p) {
  std::uint64_t weight = 1;
  for (const int other : finite) {
    if (other == point) continue;
    weight = multiply_mod(weight, reduce_signed((std::int64_t{1} << digit_bits) - other, p), p);
    if (point == infinity) continue;
    weight = multiply_mod(weight, inverse_mod(reduce_signed(point - other, p), p), p);
  }
  return weight;
}

Pass with_weight(Pass pass, std::uint64_t weight) {
  const std::uint64_t p = pass.modulus.p;
  const bool negative = weight > p / 2;
  // 128 bits of the fraction, in three parts that doubles hold exactly or nearly so.
  const uint128 scaled = uint128{negative ? p - weight : weight} << 64;
  const auto upper = static_cast<std::uint64_t>(scaled / p);
  const auto lower = static_cast<std::uint64_t>((scaled % p << 64) / p);
  const auto nearest = static_cast<double>(upper);
  const auto missed = static_cast<std::int64_t>(upper - static_cast<std::uint64_t>(nearest));
  const double unit = negative ? -0x1p-64 : 0x1p-64;
  pass.weight = weight;
  pass.weight_over_p[0] = nearest * unit;
  pass.weight_over_p[1] =
      (static_cast<double>(missed) + static_cast<double>(lower) * 0x1p-64) * unit;
  return pass;
}

/// Sets the pass's depth and run, or returns false if the kernel cannot compute it exactly.
bool fit_depth(const ProductKernel& kernel, Pass& pass) {
  const std::uint64_t p = pass.modulus.p;
  const unsigned bits = pass.modulus.bits;
  const bool is_whole = pass.left.digits == 1;
  const uint128 left = bound(pass.left, p);
  const uint128 right = bound(pass.right, p);
  const auto terms_within = [&](uint128 limit, uint128 term) {
    const std::size_t unit = kernel.blocking.depth_unit;
    return static_cast<std::size_t>(std::min<uint128>(limit / term, kernel.blocking.depth)) / unit *
           unit;
  };
  // Three times p is left free: for a relieved sum, the output's entry and the quotient's excess.
  const uint128 integer_limit = std::min(uint128{1} << 31, uint128{p} << 21) - uint128{3} * p;
  const uint128 double_limit = uint128{1} << 53;

  pass.depth = pass.run = kernel.blocking.depth;
  switch (kernel.arithmetic) {
    case Arithmetic::trits:
    case Arithmetic::bits:
    case Arithmetic::lifted_bytes:
    case Arithmetic::lifted_words:
      return is_whole;
    case Arithmetic::residues:
      // Dot products wait on memory, unless they read a default tile in place as they compute.
      if (bits > 16) pass.depth = pass.run = kernel.blocking.depth / 2;
      return is_whole;
    case Arithmetic::bytes:
    case Arithmetic::short_bytes:
      if (!is_whole || bits != 8) return false;
      pass.depth = pass.run = terms_within(integer_limit, (p - 1) * right);
      // Each 16-bit sum takes every other pair of terms.
      if (kernel.arithmetic == Arithmetic::short_bytes)
        pass.run = terms_within(uint128{2} * 0x7fff, (p - 1) * right);
      break;
    case Arithmetic::words:
      if (bits > 16) return false;
      pass.depth = pass.run = terms_within(integer_limit, left * right);
      break;
    case Arithmetic::wrapped_words:
      if (!is_whole || bits != 16) return false;
      // Up to 127 wraps differ mod 255. The margin is for a quotient that comes from floats.
      pass.depth = pass.run = terms_within(uint128{124} << 32, left * right);
      break;
    case Arithmetic::split_words:
      return is_whole && bits == 16;
    case Arithmetic::doubles:
      if (std::max(left, right) >> 31 != 0) return false;  // Forms pass through 32-bit integers.
      if (p >> 50 == 0) {
        pass.run = terms_within(double_limit - uint128{3} * p, left * right);
      } else {
        pass.depth = pass.run = terms_within(double_limit, left * right);
      }
      break;
  }
  return pass.run >= shortest_run;
}

Cost total_cost(const ProductKernel& kernel, std::span<const Pass> passes) {
  Cost total{};
  for (const Pass& pass : passes) {
    const double entry_bytes = pass.modulus.bits / 8.0;
    const double move = entry_bytes / 8;
    const double moduli = pass.lifting != nullptr ? static_cast<double>(pass.lifting->count) : 1;
    double step = kernel.cost.multiply_add * moduli;
    double reduction = kernel.cost.out_entry * (entry_bytes == 8 ? 2 : 1);
    // Joining the results costs about as much as one more modulus for each byte.
    if (pass.lifting != nullptr) reduction = kernel.cost.out_entry * (moduli + entry_bytes);
    if (kernel.arithmetic == Arithmetic::residues) {
      // Only narrow entries are vectorised.
      step = entry_bytes == 8 ? 1.3 : step * entry_bytes;
      reduction = kernel.cost.out_entry;
    }
    // A relief costs about three steps, and a reduction of the output recurs at every depth.
    if (pass.run < pass.depth) {
      step *=
          1 + 3.0 * static_cast<double>(kernel.blocking.depth_unit) / static_cast<double>(pass.run);
    }
    const double out = reduction + 2 * move;
    total.multiply_add += step + out / static_cast<double>(pass.depth);
    total.left_entry += kernel.cost.left_entry * moduli + move;
    total.right_entry += kernel.cost.right_entry * moduli + move;
    total.out_entry += out;
  }
  return total;
}

std::optional<Plan> try_plan(const Modulus& modulus, const ProductKernel& kernel, Split split,
                             unsigned digit_bits) {
  const auto finite = std::span(points).first(split.left_digits + split.right_digits - 2);
  Plan plan{&kernel, {}, {}, {}, kernel.blocking.depth, kernel.blocking};
  for (std::size_t t = 0; t <= finite.size(); ++t) {
    const int point = t < finite.size() ? finite[t] : infinity;
    Pass pass{modulus, form_at(split.left_digits, digit_bits, point),
              form_at(split.right_digits, digit_bits, point)};
    if (!fit_depth(kernel, pass)) return std::nullopt;
    const std::uint64_t weight = lagrange_weight(finite, point, digit_bits, modulus.p);
    plan.adding.push_back(with_weight(pass, weight));
    plan.subtracting.push_back(with_weight(pass, negate_mod(weight, modulus.p)));
    plan.depth = std::min(plan.depth, pass.depth);
  }
  plan.cost = total_cost(kernel, plan.adding);
  return plan;
}

/// The kernel's blocking and costs are those of one small modulus.
std::optional<Plan> try_lifted_plan(const Modulus& modulus, const ProductKernel& kernel) {
  // Narrower entries need at most two passes of words, and five or more small moduli.
  if (modulus.bits < 32) return std::nullopt;
  Plan plan = *try_plan(modulus, kernel, {1, 1}, 0);
  plan.lifting = std::make_shared<const Lifting>(make_lifting(modulus, kernel));
  plan.depth = plan.blocking.depth = plan.lifting->depth;
  plan.blocking.block_area =
      std::max(kernel.blocking.block_area / plan.lifting->count, least_lifted_cols * plan.depth);
  for (Pass* const pass : {&plan.adding.front(), &plan.subtracting.front()}) {
    pass->depth = pass->run = plan.depth;
    pass->lifting = plan.lifting.get();
  }
  plan.cost = total_cost(kernel, plan.adding);
  return plan;
}

/// The matrices of blocks are stored as if over some field with 32-bit entries.
Plan trit_plan(const Modulus& modulus, const ProductKernel& kernel) {
  constexpr std::uint64_t any_32_bit_prime = 65537;
  constexpr std::size_t side = trit_block_side;
  constexpr double conversion = 0.15;
  const Plan inner = *try_plan(Modulus(any_32_bit_prime), kernel, {1, 1}, 0);
  const auto& [panel_rows, depth, block_area, row_unit, col_unit, depth_unit] = inner.blocking;
  Plan plan = *try_plan(modulus, kernel, {1, 1}, 0);
  plan.blocking = {side * panel_rows, side * depth,    side * side * block_area,
                   side * row_unit,   side * col_unit, side * depth_unit};
  plan.depth = plan.adding.front().depth = plan.subtracting.front().depth = side * depth;
  plan.cost = {inner.cost.multiply_add / (side * side * side),
               inner.cost.left_entry / (side * side) + conversion,
               inner.cost.right_entry / (side * side) + conversion,
               inner.cost.out_entry / (side * side) + 2 * conversion};
  plan.of_blocks = std::make_shared<const std::vector<Plan>>(1, inner);
  return plan;
}

/// Narrow entries take only the small weights of an uneven split; wide ones never fit it or whole.
bool suits(Split split, const Modulus& modulus, Arithmetic arithmetic) {
  if (arithmetic == Arithmetic::residues || modulus.bits <= 8) return split.left_digits == 1;
  return (split.right_digits > 1) == (modulus.bits == 64);
}

}  // namespace

std::size_t plain_bytes(const Pass& pass, std::size_t rows, std::size_t cols) {
  return rows * padded_bytes(cols, pass.modulus.bits);
}

double Plan::cycles(std::size_t m, std::size_t n, std::size_t k) const {
  const auto whole_units = [](std::size_t length, std::size_t unit) {
    return static_cast<double>(static_cast<std::ptrdiff_t>((length + unit - 1) & ~(unit - 1)));
  };
  const double rows = whole_units(m, blocking.row_unit);
  const double cols = whole_units(n, blocking.col_unit);
  const double inner = whole_units(k, blocking.depth_unit);
  return rows * cols * inner * cost.multiply_add +
         static_cast<double>(m) * inner * cost.left_entry + inner * cols * cost.right_entry +
         static_cast<double>(m) * cols * cost.out_entry;
}

std::vector<Plan> make_plans(const Modulus& modulus,
                             std::span<const ProductKernel* const> kernels) {
  const auto prime_bits = static_cast<unsigned>(std::bit_width(modulus.p));
  std::vector<Plan> plans;
  for (const ProductKernel* const kernel : kernels) {
    if ((kernel->arithmetic == Arithmetic::bits) != (modulus.p == 2)) continue;
    if (kernel->arithmetic == Arithmetic::trits) {
      if (modulus.p == 3) plans.push_back(trit_plan(modulus, *kernel));
      continue;
    }
    if (kernel->arithmetic == Arithmetic::lifted_bytes ||
        kernel->arithmetic == Arithmetic::lifted_words) {
      if (auto plan = try_lifted_plan(modulus, *kernel)) plans.push_back(std::move(*plan));
      continue;
    }
    for (const Split split : splits) {
      if (!suits(split, modulus, kernel->arithmetic)) continue;
      const unsigned digit_bits = (prime_bits + split.left_digits - 1) / split.left_digits;
      if (auto plan = try_plan(modulus, *kernel, split, digit_bits))
        plans.push_back(std::move(*plan));
    }
  }
  return plans;
}

const Plan& cheapest(std::span<const Plan> plans, std::size_t m, std::size_t n, std::size_t k) {
  const Plan* best = &plans.front();
  double fewest = best->cycles(m, n, k);
  for (const Plan& plan : plans.subspan(1)) {
    const double cycles = plan.cycles(m, n, k);
    if (cycles < fewest) best = &plan;
    fewest = std::min(fewest, cycles);
  }
  return *best;
}

}  // namespace zturbo::kernels
