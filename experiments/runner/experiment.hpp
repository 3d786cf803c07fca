#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <string>
#include <vector>

#include "experiments/runner/row.hpp"
#include "experiments/runner/timing.hpp"

// What an experiment gives the runner. The runner does the rest: options, records, resuming,
// shards and progress.

namespace zturbo::experiments {

/// What the user asked for.
struct Settings {
  /// Repeats a case within this many seconds, or a tenth of them in a quick run.
  [[nodiscard]] Repetitions repeat_within(double seconds) const {
    return {repetitions, quick ? seconds / 10 : seconds};
  }

  bool quick = false;
  std::uint64_t seed = 1;
  std::uint64_t repetitions = 1;
  /// The values of the experiments' own options.
  std::map<std::string, std::string> options;
};

struct Measurement {
  /// All that decides what is measured. The runner adds `row` and `seed`.
  Row parameters;
  /// In any unit, for the estimate of the time left.
  double cost = 1;
  /// Adds the results to a row that holds the parameters, and says if they were verified.
  std::function<void(Row&)> measure;
};

/// Planning must be quick and repeatable: every shard and every resumed run plans again.
using Plan = std::vector<Measurement>;

struct Option {
  std::string name;
  std::string initial;
  std::string help;
};

struct Experiment {
  std::string name;
  std::string summary;
  Plan (*plan)(const Settings&) = nullptr;
  std::vector<Option> options = {};
  /// If set, prints each finished row, after `heading`.
  std::string (*describe)(const Row&) = nullptr;
  std::string heading = {};
};

/// A constant of this type in drivers/NAME.cpp is all that adds an experiment.
struct Registration {
  explicit Registration(const Experiment& experiment);
};

const std::map<std::string, Experiment>& registered_experiments();

}  // namespace zturbo::experiments
