#include "factor/product/multiply.hpp"

#include <mutex>
#include <set>

#include "factor/runtime/tasks.hpp"
#include "layout/storage.hpp"
#include "tests/support/cases.hpp"
#include "zturbo/generate.hpp"

namespace zturbo::testing {
namespace {

constexpr std::array variants{Variant::paper_default, Variant::aligned, Variant::tuned};

Options random_options(Random& random, Variant variant) {
  return {.threads = random.pick(thread_counts),
          .isa = random.pick(available_isas()),
          .variant = variant};
}

TEST(Multiply, EveryVariantMatchesTheReferenceUnderTinyCutoffs) {
  Random random(1);
  for (const std::uint64_t p : primes) {
    for (const Variant variant : variants) {
      for (int trial = 0; trial < 8; ++trial) {
        const factor::Context context = tiny_context(random, p, random_options(random, variant));
        const std::size_t tile = random.pick(tiles);
        const std::size_t most = tile == 2 || tile == 4 ? 24 : 80;
        ASSERT_TRUE(multiplies(random, context, random.between(1, most), random.between(1, most),
                               random.between(1, most), tile));
      }
    }
  }
}

TEST(Multiply, SizesAroundTileEdges) {
  Random random(2);
  constexpr std::array<std::size_t, 9> sides{1, 31, 32, 33, 63, 64, 65, 127, 129};
  for (const std::uint64_t p : primes) {
    for (const Variant variant : variants) {
      for (int trial = 0; trial < 4; ++trial) {
        const factor::Context context(Field(p), random_options(random, variant));
        ASSERT_TRUE(multiplies(random, context, random.pick(sides), random.pick(sides),
                               random.pick(sides), 32));
      }
    }
  }
}

TEST(Multiply, EmptyShapes) {
  Random random(3);
  for (const Variant variant : variants) {
    for (unsigned shape = 0; shape < 7; ++shape) {
      for (const std::uint64_t p : primes) {
        const factor::Context context(Field(p), random_options(random, variant));
        const auto side = [shape](unsigned axis) { return (shape >> axis & 1) * std::size_t{5}; };
        ASSERT_TRUE(multiplies(random, context, side(0), side(1), side(2), 0));
      }
    }
  }
}

TEST(Multiply, WindowsAtWordEdgesLeaveTheirNeighboursAlone) {
  Random random(4);
  for (const std::uint64_t p : {2, 3, 65521}) {
    const Dense dense = random.matrix(p, 140, 200);
    for (const std::size_t col : {1, 63, 65}) {
      for (const std::size_t cols : {1, 62, 63, 64, 129}) {
        Matrix parent = to_matrix(dense, 64);
        const Window out{3, col, 20, cols};
        const Window left{30, 66 - col, 20, 70};
        const Window right{60, 63, 70, cols};
        multiply(parent.window(out), Update::subtract, parent.window(left), parent.window(right));
        ASSERT_TRUE(same(
            parent, updated(dense, out, Update::subtract,
                            reference::multiply(part_of(dense, left), part_of(dense, right)))));
      }
    }
  }
}

TEST(Multiply, TheOutputMayOverlapItsOperands) {
  Random random(5);
  const Window out{5, 7, 40, 40};
  const std::array<Window, 3> operands{out, Window{20, 30, 40, 40}, Window{45, 47, 40, 40}};
  for (const std::uint64_t p : {2, 251, 2147483647}) {
    const Dense dense = random.matrix(p, 90, 90);
    for (const Window& left : operands) {
      for (const Window& right : operands) {
        for (const Update update : updates) {
          Matrix parent = to_matrix(dense, 8);
          Options options = random_options(random, random.pick(variants));
          options.verify = true;
          multiply(parent.window(out), update, parent.window(left), parent.window(right), options);
          ASSERT_TRUE(same(
              parent, updated(dense, out, update,
                              reference::multiply(part_of(dense, left), part_of(dense, right)))));
        }
      }
    }
  }
}

TEST(Multiply, TheOutputMayBeOneOfItsOperandsForEveryKernel) {
  Random random(55);
  for (const Isa isa : available_isas()) {
    for (const std::uint64_t p : primes) {
      const factor::Context whole(Field(p), {.threads = 1, .isa = isa});
      for (const kernels::Plan& plan : *whole.plans) {
        // Small blocks, so that there are several of them, and some products are too deep.
        kernels::Plan narrow = plan;
        narrow.blocking.block_area = 64UL * 48;
        narrow.depth = narrow.blocking.depth = std::min<std::size_t>(narrow.depth, 64);
        for (auto* passes : {&narrow.adding, &narrow.subtracting}) {
          for (kernels::Pass& pass : *passes) pass.depth = narrow.depth;
        }
        factor::Context context = whole;
        context.plans = std::make_shared<const std::vector<kernels::Plan>>(1, narrow);
        for (int round = 0; round < 6; ++round) {
          context.cutoffs.leaf = random.pick(std::array<std::size_t, 2>{0, 20});
          context.cutoffs.strassen = random.pick(std::array<std::size_t, 2>{0, 16});
          const bool is_left = round % 2 == 0;
          const std::size_t side = round < 2 ? 64 : random.between(1, 90);
          const std::size_t length = random.between(1, 150);
          const Dense square = random.matrix(p, side, side);
          const Dense x = is_left ? random.matrix(p, length, side) : random.matrix(p, side, length);
          const Matrix other = to_matrix(square);
          Embedded out(random, x, round < 2 ? 0 : 70, random.pick(tiles));
          const Update update = random.pick(updates);
          factor::multiply_overlapping(
              context, is_left ? factor::Product{out.view(), update, out.view(), other}
                               : factor::Product{out.view(), update, other, out.view()});
          ASSERT_TRUE(same(out.parent, updated(out.surroundings, out.window, update,
                                               is_left ? reference::multiply(x, square)
                                                       : reference::multiply(square, x))))
              << plan.kernel->name << ", p = " << p << ", round " << round;
        }
      }
    }
  }
}

TEST(Multiply, ALongInnerDimensionIsSplitWithAuxiliarySpace) {
  Random random(6);
  for (const std::uint64_t p : primes) {
    for (const Variant variant : variants) {
      factor::Context context(Field(p), {.threads = 8, .variant = variant});
      context.cutoffs.task_cycles = 100;
      std::mutex mutex;
      std::set<const layout::Storage*> outputs;
      context.on_base_case = [&](const factor::Product& part) {
        const std::lock_guard lock(mutex);
        outputs.insert(&layout::Storage::of(part.out));
      };
      ASSERT_TRUE(multiplies(random, context, 5, 6, 9000, 32));
      EXPECT_GT(outputs.size(), 1U);
    }
  }
}

TEST(Multiply, StrassenStepsThatTheCostsChooseAgreeWithPlainProducts) {
  for (const auto& [p, n] :
       {std::pair<std::uint64_t, std::size_t>{2, 8300}, {2, 4700}, {2305843009213693951, 1101}}) {
    const Field field(p);
    const Matrix left = random_matrix(field, n + 1, n + 3, 1);
    const Matrix right = random_matrix(field, n + 5, n + 7, 2);
    const ConstView a = left.window({1, 3, n, n});
    const ConstView b = right.window({5, 7, n, n});
    factor::Context plain(field, {.threads = 1});
    plain.cutoffs.strassen = 2 * n;

    // With multiply-adds this dear, a step pays on every CPU.
    factor::Context stepping(field, {.threads = 1});
    std::vector<kernels::Plan> plans = *stepping.plans;
    for (kernels::Plan& plan : plans) plan.cost.multiply_add *= 20;
    stepping.plans = std::make_shared<const std::vector<kernels::Plan>>(plans);
    double multiply_adds = 0;
    stepping.on_base_case = [&](const factor::Product& part) {
      multiply_adds += part.multiply_adds();
    };

    const Matrix expected = factor::product_of(plain, a, b);
    EXPECT_TRUE(factor::product_of(stepping, a, b) == expected);
    EXPECT_LT(multiply_adds, 0.92 * static_cast<double>(n * n * n));
    EXPECT_TRUE(multiply(a, b, {.verify = true}) == expected);
  }
}

TEST(Multiply, BlocksOfTritsMatchTheReferenceUnderTinyCutoffs) {
  Random random(11);
  for (int trial = 0; trial < 60; ++trial) {
    factor::Context context = tiny_context(random, 3, random_options(random, Variant::tuned));
    std::vector<kernels::Plan> plans = *context.plans;
    std::erase_if(plans, [](const kernels::Plan& plan) { return !plan.of_blocks; });
    ASSERT_EQ(plans.size(), 1U);
    context.plans = std::make_shared<const std::vector<kernels::Plan>>(plans);
    ASSERT_TRUE(multiplies(random, context, random.between(1, 200), random.between(1, 300),
                           random.between(1, 200), random.pick(tiles)));
  }
}

TEST(Multiply, EveryKernelMaySkipTheZerosOfATriangleInAnyTiles) {
  Random random(12);
  for (const std::uint64_t p : primes) {
    const Options options = random_options(random, Variant::tuned);
    const auto plans = factor::Context(Field(p), options).plans;
    for (const kernels::Plan& plan : *plans) {
      factor::Context context(Field(p), options);
      context.plans = std::make_shared<const std::vector<kernels::Plan>>(1, plan);
      context.cutoffs.leaf = random.between(0, 1) * 100;
      // Whole lines, so that the output is updated in its tiles.
      const std::size_t side = 64 * random.between(1, 3);
      const std::size_t tile = 64 << random.between(0, 1);
      const Dense other = random.matrix(p, side, side);
      Dense lower = random.matrix(p, side, side);
      for (std::size_t i = 0; i < side; ++i) {
        for (std::size_t j = i + 1; j < side; ++j) lower.at(i, j) = 0;
      }
      const auto check = [&](const Dense& left, const Dense& right, factor::KnownZeros zeros) {
        Matrix out = to_matrix(other, tile);
        factor::run(context, [&] {
          factor::multiply(context, {out.view(), Update::overwrite, to_matrix(left, tile),
                                     to_matrix(right, tile), zeros});
        });
        EXPECT_TRUE(same(out, reference::multiply(left, right))) << plan.kernel->name;
      };
      if (random.between(0, 1) == 0) {
        check(lower, other, kernels::left_is_lower);
      } else {
        check(other, reference::transpose(lower), kernels::right_is_upper);
      }
    }
  }
}

TEST(Multiply, MisuseNamesTheValues) {
  const Matrix a(Field(7), 2, 3);
  Matrix out(Field(7), 2, 2);
  const auto message = [](const auto& call) -> std::string {
    try {
      call();
    } catch (const std::invalid_argument& error) {
      return error.what();
    }
    return "no exception";
  };
  EXPECT_EQ(message([&] { return multiply(a, a); }), "cannot multiply 2 x 3 by 2 x 3");
  EXPECT_EQ(message([&] { return multiply(a, Matrix(Field(5), 3, 1)); }),
            "one matrix is over GF(7), and another over GF(5)");
  EXPECT_EQ(message([&] { multiply(out.view(), Update::add, a, Matrix(Field(7), 3, 4)); }),
            "a 2 x 4 product does not fit 2 x 2");
}

}  // namespace
}  // namespace zturbo::testing
