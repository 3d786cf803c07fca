#pragma once

#include <benchmark/benchmark.h>

namespace zturbo::bench {

/// For something that each iteration does `count` times.
inline benchmark::Counter billions_per_second(double count) {
  return {count / 1e9, benchmark::Counter::kIsIterationInvariantRate};
}

}  // namespace zturbo::bench
