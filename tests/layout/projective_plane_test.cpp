#include <gtest/gtest.h>

#include <cstdint>
#include <stdexcept>
#include <vector>

#include "zturbo/errors.hpp"
#include "zturbo/generate.hpp"

namespace zturbo {
namespace {

/// The axioms: q + 1 lines through each point, and exactly one through any two.
void expect_plane(const Matrix& incidence, std::size_t q) {
  const std::size_t side = q * q + q + 1;
  ASSERT_EQ(incidence.rows(), side);
  ASSERT_EQ(incidence.cols(), side);
  std::vector<std::size_t> common_lines(side * side);
  for (std::size_t line = 0; line < side; ++line) {
    std::vector<std::size_t> points;
    for (std::size_t point = 0; point < side; ++point) {
      if (incidence.get(line, point) == 1) points.push_back(point);
    }
    ASSERT_EQ(points.size(), q + 1);
    for (const std::size_t a : points) {
      for (const std::size_t b : points) ++common_lines[a * side + b];
    }
  }
  for (std::size_t pair = 0; pair < side * side; ++pair) {
    ASSERT_EQ(common_lines[pair], pair / side == pair % side ? q + 1 : 1);
  }
}

TEST(ProjectivePlane, SatisfiesTheAxiomsForEveryPrimePower) {
  for (const std::size_t q : {2, 3, 4, 5, 7, 8, 9, 11, 13, 16, 17, 19, 23, 25, 27, 32}) {
    SCOPED_TRACE(q);
    expect_plane(projective_plane(Field(q % 2 == 0 ? 2 : 65521), q), q);
  }
}

TEST(ProjectivePlane, RefusesOtherOrders) {
  for (const std::size_t q : {0, 1, 6, 10, 12, 36, 100}) {
    EXPECT_THROW((void)projective_plane(Field(2), q), std::invalid_argument) << q;
  }
  EXPECT_THROW((void)projective_plane(Field(2), 65536), TooLarge);
  EXPECT_THROW((void)projective_plane(Field(2), std::size_t{1} << 32), TooLarge);
}

}  // namespace
}  // namespace zturbo
