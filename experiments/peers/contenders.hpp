#pragma once

#include <cstdint>
#include <cstdio>
#include <string>
#include <vector>

#include "experiments/peers/suites.hpp"
#include "experiments/peers/workers/protocol.hpp"

namespace zturbo::experiments::peers {

/// One routine of one peer, on one element type.
struct Contender {
  [[nodiscard]] Answer run(std::FILE* job) const;

  std::string library;
  std::string routine;
  std::vector<std::string> command;
};

/// Every routine that the workers in `folder` offer for the case.
std::vector<Contender> contenders_for(const Case& what, const std::string& folder, bool avx2);

/// Drops those that smaller cases show to have no chance, and notes each one in `log`.
void drop_slow(std::vector<Contender>& contenders, const Case& what, std::uint64_t seed,
               std::string& log);

}  // namespace zturbo::experiments::peers
