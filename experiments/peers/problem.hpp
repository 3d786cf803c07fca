#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "experiments/peers/suites.hpp"
#include "experiments/peers/workers/protocol.hpp"
#include "experiments/runner/timing.hpp"
#include "experiments/support/process.hpp"
#include "zturbo/matrix.hpp"
#include "zturbo/options.hpp"

namespace zturbo::experiments::peers {

/// zturbo's side of a comparison.
struct Solution {
  std::vector<double> seconds;
  std::size_t rank;
  Matrix matrix;
};

/// The matrices of a case.
class Problem {
 public:
  Problem(Case what, std::uint64_t seed);

  /// Allocating the result is timed. Copying the input of an elimination is not, as for the peers.
  [[nodiscard]] Solution solve(const Options& options, Repetitions repetitions) const;

  /// What a worker reads.
  [[nodiscard]] UnnamedFile job_file(Repetitions repetitions) const;

  [[nodiscard]] bool agree(const Solution& ours, const Answer& theirs) const;

 private:
  Case case_;
  Matrix a_;
  Matrix b_;
};

/// The primes on the diagonal, and 1 where |i - j| is a power of two.
Matrix trefethen(Field field, std::size_t n);

PackedMatrix pack(const ConstView& matrix);

}  // namespace zturbo::experiments::peers
