#include <gtest/gtest.h>

#include <algorithm>
#include <set>

#include "experiments/paper/classes.hpp"

namespace zturbo::experiments {
namespace {

std::uint64_t halves(std::size_t length) {
  return length <= 32 ? 1 : halves(length / 2) + halves(length - length / 2);
}

std::uint64_t segments(std::size_t length, std::size_t start_a, std::size_t start_b) {
  std::uint64_t count = 1;
  for (std::size_t x = 1; x < length; ++x)
    count += (start_a + x) % 32 == 0 || (start_b + x) % 32 == 0;
  return count;
}

/// By walking each axis, with no closed form.
double increase_in_calls(const Geometry& g) {
  const std::uint64_t aligned = segments(g.m, g.out_row, g.left_row) *
                                segments(g.n, g.out_col, g.right_col) *
                                segments(g.k, g.left_col, g.right_row);
  const std::uint64_t by_default = halves(g.m) * halves(g.n) * halves(g.k);
  return 100 * (static_cast<double>(aligned) / static_cast<double>(by_default) - 1);
}

TEST(PaperGeometries, FallInThePublishedClassesInThePublishedProportions) {
  const std::pair<double, int> table[] = {
      {0, 32},    {3.13, 8},   {6.25, 8},  {24.14, 6},   {34.38, 44}, {37.5, 95},
      {38.57, 4}, {41.8, 4},   {42.77, 4}, {46.09, 4},   {80.57, 12}, {84.77, 24},
      {100, 87},  {106.25, 8}, {112.5, 8}, {168.75, 48}, {175, 24},   {300, 48}};
  constexpr std::size_t volume = 25'000'000;
  const std::vector<Geometry> geometries = paper_geometries(paper_products, volume, 7);
  ASSERT_EQ(geometries.size(), 468U);

  auto geometry = geometries.begin();
  for (std::size_t row = 0; row < paper_classes.size(); ++row) {
    std::set<std::size_t> volumes;
    std::set<std::size_t> offsets;
    for (int member = 0; member < table[row].second; ++member, ++geometry) {
      EXPECT_NEAR(increase_in_calls(*geometry), table[row].first, 0.00501);
      EXPECT_EQ(class_of(*geometry), &paper_classes[row]);
      volumes.insert(geometry->volume());
      offsets.insert(geometry->left_col);
    }
    EXPECT_TRUE(volumes.size() > 2 && offsets.size() > 2) << "class " << row << " does not vary";
    EXPECT_TRUE(*volumes.begin() >= volume / 2 && *volumes.rbegin() <= volume) << "class " << row;
  }
  for (const Geometry& g : geometries) {
    for (const Window& window : {g.out(), g.left(), g.right()}) {
      EXPECT_LE(std::max(window.row + window.rows, window.col + window.cols), paper_side);
    }
  }
}

TEST(PaperGeometries, AnUnpublishedIncreaseHasNoClass) {
  EXPECT_EQ(class_of({64, 64, 64, 1, 0, 1, 0, 0, 0}), nullptr);
}

TEST(PaperGeometries, AVolumeThatNoProductHasIsRefused) {
  EXPECT_THROW(paper_geometries(18, 1000, 1), std::invalid_argument);
}

}  // namespace
}  // namespace zturbo::experiments
