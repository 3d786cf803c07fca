#include <cstdio>
#include <exception>
#include <string>
#include <vector>

#include "experiments/peers/workers/wire.hpp"
#include "experiments/runner/timing.hpp"

namespace zturbo::experiments::peers {

std::vector<double> Job::time(const std::function<void()>& prepare,
                              const std::function<void()>& run) const {
  return Repetitions{least_repetitions, budget_seconds}.time(prepare, run);
}

namespace {

void serve(const std::vector<std::string>& arguments) {
  if (arguments.size() < 2) throw std::invalid_argument("usage: WORKER P OPERATION [ROUTINE]");
  const Peer peer = peer_for(std::stoull(arguments[0]));
  for (const Routine& routine : peer.routines) {
    if (routine.operation != arguments[1]) continue;
    if (arguments.size() == 2) {
      std::printf("%s\t%s\n", routine.name.c_str(), peer.library.c_str());
    } else if (routine.name == arguments[2]) {
      Job job;
      Wire(stdin, Wire::Direction::read).carry(job);
      Answer answer = routine.run(job);
      Wire(stdout, Wire::Direction::write).carry(answer);
    }
  }
}

}  // namespace
}  // namespace zturbo::experiments::peers

int main(int argc, char** argv) {
  try {
    zturbo::experiments::peers::serve({argv + 1, argv + argc});
    return 0;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "%s\n", error.what());
    return 1;
  }
}
