#include <limits>
#include <sstream>
#include <thread>

#include "kernels/dispatch.hpp"
#include "layout/permutation.hpp"
#include "layout/quadrants.hpp"
#include "layout/shuffle.hpp"
#include "tests/support/cases.hpp"
#include "zturbo/errors.hpp"

namespace zturbo::testing {
namespace {

using layout::Quadrant;
using layout::Storage;
using layout::SubMatrix;

constexpr std::array<std::uint64_t, 5> widths{2, 251, 65521, 4294967291, 18446744073709551557U};

TEST(Layout, APowerOfTwoSquareIsStoredAtItsMortonHybridIndex) {
  for (const std::size_t tile : {4, 32}) {
    const Matrix matrix(Field(2), 128, 128, tile);
    const layout::MortonLayout& order = Storage::of(matrix).layout();
    for (std::size_t at = 0; at < std::size_t{128} * 128; ++at) {
      ASSERT_EQ(order.offset(at / 128, at % 128),
                kernels::encode(order.tile(), at / 128, at % 128));
    }
  }
}

TEST(Layout, AnyShapeKeepsTheZOrderWithoutSharingAnOffset) {
  Random random(1);
  for (int trial = 0; trial < 60; ++trial) {
    const Matrix matrix(Field(random.pick(widths)), random.between(1, 150), random.between(1, 150),
                        random.pick(tiles));
    const layout::MortonLayout& order = Storage::of(matrix).layout();
    std::vector<std::pair<std::uint64_t, std::size_t>> places;
    for (std::size_t i = 0; i < matrix.rows(); ++i) {
      for (std::size_t j = 0; j < matrix.cols(); ++j)
        places.emplace_back(kernels::encode(order.tile(), i, j), order.offset(i, j));
    }
    std::sort(places.begin(), places.end());
    for (std::size_t at = 1; at < places.size(); ++at)
      ASSERT_LT(places[at - 1].second, places[at].second);
    ASSERT_LT(places.back().second, order.size());
  }
}

TEST(Layout, EntriesTakeTheNarrowestIntegerAndTilesOutsideTakeNothing) {
  const auto bits_per_entry = [](std::uint64_t p, std::size_t rows, std::size_t cols) {
    const Matrix matrix(Field(p), rows, cols);
    return 8 * static_cast<double>(Storage::of(matrix).bytes()) / static_cast<double>(rows * cols);
  };
  for (const auto& [p, bits] : {std::pair<std::uint64_t, double>{2, 1},
                                {3, 8},
                                {251, 8},
                                {257, 16},
                                {65521, 16},
                                {65537, 32},
                                {4294967291, 32},
                                {4294967311, 64}}) {
    EXPECT_EQ(bits_per_entry(p, 2048, 2048), bits) << p;
    EXPECT_LT(bits_per_entry(p, 2049, 2049), 1.04 * bits) << p;
    EXPECT_LT(bits_per_entry(p, 3, 1'000'000), 1.01 * bits) << p;
    EXPECT_LT(bits_per_entry(p, 1'000'000, 3), 1.34 * bits) << p;
  }
}

TEST(Matrix, BulkCopiesAgreeWithSingleEntriesAtAnyOffset) {
  Random random(2);
  for (int trial = 0; trial < 150; ++trial) {
    const std::uint64_t p = trial % 2 == 0 ? 2 : random.pick(widths);
    const Dense inner =
        random.matrix(p, random.between(0, 20), random.between(0, p == 2 ? 1200 : 300));
    Embedded source(random, inner, 70, random.pick(tiles));
    Embedded target(random, random.matrix(p, inner.rows, inner.cols), 70, random.pick(tiles));
    target.view().copy_from(source.view());
    const Dense expected = updated(target.surroundings, target.window, Update::overwrite, inner);
    for (std::size_t at = 0; at < expected.entries.size(); ++at) {
      ASSERT_EQ(target.parent.get(at / expected.cols, at % expected.cols), expected.entries[at]);
    }
    ASSERT_TRUE(source.view() == target.view());
    ASSERT_TRUE(same(transpose(source.view()), reference::transpose(inner)));
  }
}

TEST(Matrix, AnOverlappingCopyReadsTheOldEntries) {
  const Dense dense = Random(3).matrix(251, 300, 40);
  Matrix matrix = to_matrix(dense);
  matrix.window({1, 2, 290, 30}).copy_from(matrix.window({0, 0, 290, 30}));
  EXPECT_TRUE(same(
      matrix, updated(dense, {1, 2, 290, 30}, Update::overwrite, part_of(dense, {0, 0, 290, 30}))));
}

TEST(Matrix, IntegersOfAnyTypeAreReduced) {
  Matrix matrix(Field(7), {{-1, 8, 0}, {std::numeric_limits<std::int64_t>::min(), 0, 0}});
  matrix.set(0, 2, ~0UL);
  const std::vector<std::int8_t> strided{-128, 99, 127};
  matrix.window({1, 1, 1, 1}).copy_from(strided, 2);
  matrix.window({0, 0, 2, 1}).copy_from(strided, 2);
  std::ostringstream text;
  text << matrix;
  EXPECT_EQ(text.str(), "5 1 1\n1 5 0\n");
  EXPECT_EQ(Matrix(Field(7), {{std::numeric_limits<std::int64_t>::min()}}).get(0, 0), 6U);
  EXPECT_FALSE(matrix == Matrix(Field(7), {{5, 1, 1}, {1, 5, 1}}));
}

TEST(Matrix, MisuseThrows) {
  Matrix matrix(Field(257), 2, 3);
  std::vector<std::uint8_t> narrow(6);
  std::vector<int> short_buffer(5);
  EXPECT_THROW(std::ignore = matrix.get(2, 0), std::out_of_range);
  EXPECT_THROW(std::ignore = matrix.window({1, 1, ~0UL, 1}), std::out_of_range);
  EXPECT_THROW(matrix.view().copy_to(narrow, 3), std::invalid_argument);
  EXPECT_THROW(matrix.view().copy_from(short_buffer, 3), std::invalid_argument);
  EXPECT_THROW(Matrix(Field(2), 8, 8, 3), std::invalid_argument);
  EXPECT_THROW(Matrix(Field(2), {{1, 0}, {1}}), std::invalid_argument);
  EXPECT_THROW(Matrix(Field(2), 1UL << 32, 1UL << 32), TooLarge);
}

TEST(Matrix, ThreadsMayWriteViewsThatShareWords) {
  const Dense dense = Random(4).matrix(2, 200, 60);
  const Matrix source = to_matrix(dense);
  Matrix shared(Field(2), 200, 60);
  const auto keep_copying = [&](Window window) {
    const Matrix zero(Field(2), window.rows, window.cols);
    for (int round = 0; round < 200; ++round) {
      shared.window(window).copy_from(zero.view());
      shared.window(window).copy_from(source.window(window));
    }
  };
  std::thread other(keep_copying, Window{0, 0, 200, 31});
  keep_copying({0, 31, 200, 29});
  other.join();
  EXPECT_TRUE(same(shared, dense));
}

TEST(Permutations, MoveOnlyTheirWindow) {
  Random random(5);
  for (int trial = 0; trial < 120; ++trial) {
    const std::uint64_t p = trial % 2 == 0 ? 2 : random.pick(widths);
    const Dense inner =
        random.matrix(p, random.between(1, 80), random.between(1, p == 2 ? 1200 : 200));
    const layout::Order rows = random.shuffled(inner.rows);
    layout::Order cols =
        trial % 3 == 0 ? random.shuffled(inner.cols) : layout::identity_order(inner.cols);
    for (int swap = 0; swap < 3; ++swap)
      std::swap(cols[random.between(0, inner.cols - 1)], cols[random.between(0, inner.cols - 1)]);
    Embedded block(random, inner, 70, random.pick(tiles));
    const std::size_t longest = random.between(1, trial % 4 < 2 ? 9 : 80);
    const auto stages = layout::RowShuffle::stages(rows, longest);
    EXPECT_LE(stages.empty() ? 0 : stages.front().longest_cycle(), longest);
    for (const layout::RowShuffle& shuffle : stages) {
      const std::size_t part = random.between(0, shuffle.size());
      shuffle.apply(block.view(), part, shuffle.size() - part);
      shuffle.apply(block.view(), 0, part);
    }
    layout::ColumnShuffle(cols, block.view())
        .apply(block.view(), kernels::row_kernels(random.pick(available_isas())));
    const Dense expected = reference::transpose(
        reference::select_rows(reference::transpose(reference::select_rows(inner, rows)), cols));
    ASSERT_TRUE(
        same(block.parent, updated(block.surroundings, block.window, Update::overwrite, expected)));
  }
}

TEST(PaperNotions, AlignedContainedAndScattered) {
  const Matrix matrix(Field(3), 16, 16, 4);
  EXPECT_TRUE(layout::is_aligned(matrix.window({4, 8, 8, 4})));
  EXPECT_FALSE(layout::is_aligned(matrix.window({4, 4, 12, 4})));
  EXPECT_FALSE(layout::is_aligned(matrix.window({4, 5, 4, 4})));
  EXPECT_FALSE(layout::is_aligned(matrix.window({4, 4, 2, 4})));
  EXPECT_TRUE(layout::is_contained(matrix.window({5, 13, 3, 3})));
  EXPECT_TRUE(layout::is_scattered(matrix.window({5, 11, 1, 2})));
  EXPECT_TRUE(layout::is_scattered(matrix.window({3, 12, 2, 1})));
}

TEST(PaperNotions, ThePapersExampleOfStepsOneAndTwo) {
  const Matrix a(Field(3), 8, 8, 4);
  const SubMatrix sub = layout::sub_matrix_of(a.window({1, 1, 5, 6}));
  const layout::AlignedSquare square = layout::enclosing_square(layout::tile_of(a), sub);
  EXPECT_TRUE(square == (layout::AlignedSquare{0, 64}));
  EXPECT_TRUE(square.quadrant(Quadrant::sw) == (layout::AlignedSquare{32, 16}));
  EXPECT_TRUE(layout::clip(layout::tile_of(a), square, sub, Quadrant::nw) == (SubMatrix{5, 3, 3}));
  EXPECT_TRUE(layout::clip(layout::tile_of(a), square, sub, Quadrant::se) == (SubMatrix{48, 2, 3}));
}

TEST(PaperNotions, AClippedWindowIsItsEntriesInTheQuadrant) {
  Random random(6);
  const Matrix matrix(Field(3), 64, 64, 4);
  const layout::TileShape tile = layout::tile_of(matrix);
  for (int trial = 0; trial < 300; ++trial) {
    Window window{random.between(0, 63), random.between(0, 63)};
    window.rows = random.between(1, 64 - window.row);
    window.cols = random.between(1, 64 - window.col);
    const SubMatrix sub = layout::sub_matrix_of(matrix.window(window));
    const layout::AlignedSquare square =
        trial % 2 == 0 ? layout::AlignedSquare{0, 4096} : layout::enclosing_square(tile, sub);
    ASSERT_EQ(layout::enclosing_square(tile, sub).lambda == 16,
              layout::is_contained(matrix.window(window)));
    if (square.lambda == 16) continue;
    for (const Quadrant which : {Quadrant::nw, Quadrant::ne, Quadrant::sw, Quadrant::se}) {
      std::vector<std::uint64_t> inside;
      for (std::size_t at = 0; at < window.rows * window.cols; ++at) {
        const std::uint64_t z =
            kernels::encode(tile, window.row + at / window.cols, window.col + at % window.cols);
        if (z - square.quadrant(which).alpha < square.lambda / 4) inside.push_back(z);
      }
      const SubMatrix part = layout::clip(tile, square, sub, which);
      ASSERT_TRUE(part.r * part.c == inside.size() &&
                  (inside.empty() || part.sigma == inside.front()));
    }
  }
}

}  // namespace
}  // namespace zturbo::testing
