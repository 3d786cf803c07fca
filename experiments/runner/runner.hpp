#pragma once

#include <optional>
#include <stdexcept>

#include "experiments/runner/experiment.hpp"
#include "experiments/runner/folder.hpp"

namespace zturbo::experiments {

/// SIGTERM asked the run to end. Everything that was measured is in the record.
class Stopped : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// The shards do not add up to the experiment. The message names each one at fault.
class ShardsIncomplete : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

struct Destination {
  ResultsFolder folder;
  std::optional<Shard> shard;
  /// Replaces a record that exists, where the default is to resume it.
  bool restart = false;
};

/// Measures the rows that the record lacks, and saves it after each one. Returns how many of its
/// rows failed their check.
std::size_t run(const Experiment& experiment, const Settings& settings, const Destination& to);

/// Joins an experiment's shards into its record, and returns the same count.
std::size_t merge(const std::string& experiment, const Destination& to);

}  // namespace zturbo::experiments
