#include <gtest/gtest.h>
#include <linux/perf_event.h>

#include <cmath>

#include "experiments/locality/counter.hpp"
#include "experiments/peers/problem.hpp"
#include "experiments/support/workloads.hpp"
#include "zturbo/zturbo.hpp"

namespace zturbo::experiments {
namespace {

TEST(Workloads, AreRightOnlyOnceComputed) {
  for (const std::uint64_t p : {2, 251}) {
    for (const char* operation : {"multiply", "factor"}) {
      const auto workload = square_workload(operation, Field(p), 70, 16, 1);
      EXPECT_EQ(workload->time(context_for(Field(p), "aligned"), {3, 0}).size(), 3U);
      EXPECT_TRUE(workload->is_right()) << operation;
      workload->prepare();
      EXPECT_FALSE(workload->is_right()) << operation;
    }
  }
}

TEST(Workloads, CountOneRepetition) {
  factor::Counters counters;
  factor::Context context = context_for(Field(3), "default");
  context.counters = &counters;
  square_workload("multiply", Field(3), 64, 16, 1)->time(context, {3, 0});
  EXPECT_EQ(counters.base_cases.load(), 4U * 4 * 4);
}

TEST(Counter, IsAbsentForAnEventThatDoesNotExist) {
  EXPECT_TRUE(std::isnan(Counter(PERF_TYPE_HARDWARE, PERF_COUNT_HW_MAX).value()));
}

// Few virtual machines have hardware events, and a software one takes the same path.
TEST(Counter, CountsPageFaults) {
  const Counter faults(PERF_TYPE_SOFTWARE, PERF_COUNT_SW_PAGE_FAULTS);
  const double before = faults.value();
  if (std::isnan(before)) GTEST_SKIP() << "this machine allows no performance events";
  Matrix(Field(251), 4096, 4096).set(0, 0, 1);
  EXPECT_GT(faults.value(), before);
}

TEST(Peers, TrefethenHasPrimesAndOnes) {
  const Field field(251);
  EXPECT_EQ(peers::trefethen(field, 6), Matrix(field, {{2, 1, 1, 0, 1, 0},
                                                       {1, 3, 1, 1, 0, 1},
                                                       {1, 1, 5, 1, 1, 0},
                                                       {0, 1, 1, 7, 1, 1},
                                                       {1, 0, 1, 1, 11, 1},
                                                       {0, 1, 0, 1, 1, 13}}));
}

TEST(Peers, OnlyTheSameNullspaceAgrees) {
  for (const std::uint64_t p : {2ULL, 65521ULL, (1ULL << 61) - 1}) {
    const Field field(p);
    const peers::Problem problem({"nullspace", p, 70, 70, 0, "rank", 2}, 1);
    const peers::Solution ours = problem.solve({}, {});
    const auto agrees_with = [&](std::size_t rank_of_change) {
      const Matrix change = random_matrix_of_rank(field, 35, 35, rank_of_change, 2);
      return problem.agree(ours, {{}, 0, peers::pack(transpose(multiply(change, ours.matrix)))});
    };
    EXPECT_TRUE(agrees_with(35));
    EXPECT_FALSE(agrees_with(34));
  }
}

}  // namespace
}  // namespace zturbo::experiments
