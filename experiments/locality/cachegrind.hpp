#pragma once

#include <array>
#include <string>
#include <vector>

namespace zturbo::experiments {

/// Two levels of data cache, each as cachegrind's "bytes,ways,line bytes".
struct Caches {
  const char* name;
  const char* first;
  const char* second;
};

inline constexpr std::array<Caches, 2> simulated_caches{{
    {"paper", "8192,4,64", "524288,8,64"},
    {"modern", "32768,8,64", "1048576,16,64"},
}};

/// The misses are those of data, read or written.
struct Simulated {
  double instructions;
  double first_misses;
  double second_misses;
};

/// Runs a program under cachegrind. All counts are NaN if there is no such `valgrind`.
Simulated simulate(const std::string& valgrind, const Caches& caches,
                   const std::vector<std::string>& program);

}  // namespace zturbo::experiments
