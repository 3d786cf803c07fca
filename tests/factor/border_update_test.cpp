// The products that a panel puts off, against the reference.

#include "factor/elimination/border_update.hpp"

#include "tests/support/cases.hpp"

namespace zturbo::testing {
namespace {

using factor::Area;

Window as_window(Area area) {
  return {area.rows.first, area.cols.first, area.rows.count, area.cols.count};
}

/// A matrix whose pivots are in its north-west corner, and two areas that are owed their products.
struct Owing {
  Owing(Random& random, std::uint64_t p)
      : rank(random.between(1, 9)),
        rest{{rank, random.between(2, 70)}, {rank, random.between(1, 150)}},
        before(random.matrix(p, rest.rows.end(), rest.cols.end())),
        context(tiny_context(random, p, {.threads = random.pick(thread_counts)})) {
    const std::size_t north = random.between(1, rest.rows.count - 1);
    areas = {{{rank, north}, rest.cols}, {rest.rows.after(north), rest.cols}};
    context.cutoffs.panel = rank;
  }

  [[nodiscard]] Dense product(Area area) const {
    return reference::multiply(part_of(before, as_window({area.rows, {0, rank}})),
                               part_of(before, as_window({{0, rank}, area.cols})));
  }

  [[nodiscard]] Dense after() const {
    return updated(before, as_window(rest), Update::subtract, product(rest));
  }

  /// Any part of the rest that is not empty.
  Area some_area(Random& random) const {
    const auto within = [&](layout::Run run) {
      const layout::Run tail = run.after(random.between(0, run.count - 1));
      return layout::Run{tail.first, random.between(1, tail.count)};
    };
    return {within(rest.rows), within(rest.cols)};
  }

  /// Runs `use` on the update, and returns the matrix as that leaves it.
  template <class Use>
  Matrix leaving(const Use& use) const {
    Matrix matrix = to_matrix(before);
    factor::run(context, [&] {
      factor::BorderUpdate<factor::Context> update(matrix.view());
      update.begin(context, {{0, rank}, {0, rank}}, areas);
      use(update);
    });
    return matrix;
  }

  std::size_t rank;
  Area rest;
  Dense before;
  factor::Context context;
  std::vector<Area> areas;
};

TEST(EliminationUpdate, OnlyAPanelsProductsArePutOff) {
  Random random(1);
  Owing owing(random, 251);
  const auto nothing = [](auto&) {};
  EXPECT_TRUE(same(owing.leaving(nothing), owing.before));
  --owing.context.cutoffs.panel;
  EXPECT_TRUE(same(owing.leaving(nothing), owing.after()));
}

TEST(EliminationUpdate, WorkBesideItFindsItsAreaUpdatedAndMayChangeIt) {
  Random random(2);
  for (int trial = 0; trial < 100; ++trial) {
    const Owing owing(random, trial % 2 == 0 ? 2 : random.pick(primes));
    const Area urgent = owing.some_area(random);
    const Window window = as_window(urgent);
    const Dense written = random.matrix(owing.before.p, window.rows, window.cols);
    const Matrix matrix = owing.leaving([&](auto& update) {
      update.complete_beside(owing.context, urgent, [&] {
        const View view = update.whole().window(window);
        EXPECT_TRUE(same(view, part_of(owing.after(), window))) << " trial " << trial;
        view.copy_from(to_matrix(written));
      });
    });
    ASSERT_TRUE(same(matrix, updated(owing.after(), window, Update::overwrite, written)))
        << " trial " << trial;
  }
}

TEST(EliminationUpdate, AnAreaIsZeroOnlyIfAllOfItIsAfterTheProducts) {
  Random random(3);
  for (int trial = 0; trial < 100; ++trial) {
    Owing owing(random, trial % 3 == 0 ? 2 : random.pick(primes));
    const Area area = owing.some_area(random);
    owing.before = updated(owing.before, as_window(area), Update::overwrite, owing.product(area));
    const bool is_zero = trial % 2 == 0;
    if (!is_zero) {
      std::uint64_t& entry = owing.before.at(random.between(area.rows.first, area.rows.end() - 1),
                                             random.between(area.cols.first, area.cols.end() - 1));
      entry = entry == 0 ? 1 : 0;
    }
    const Matrix matrix = owing.leaving([&](auto& update) {
      EXPECT_EQ(update.leaves_zero(owing.context, area), is_zero) << " trial " << trial;
      update.complete(owing.context);
    });
    ASSERT_TRUE(same(matrix, owing.after())) << " trial " << trial;
  }
}

}  // namespace
}  // namespace zturbo::testing
