#include "experiments/runner/experiment.hpp"

namespace zturbo::experiments {
namespace {

std::map<std::string, Experiment>& registry() {
  static std::map<std::string, Experiment> experiments;
  return experiments;
}

}  // namespace

Registration::Registration(const Experiment& experiment) {
  registry().emplace(experiment.name, experiment);
}

const std::map<std::string, Experiment>& registered_experiments() { return registry(); }

}  // namespace zturbo::experiments
