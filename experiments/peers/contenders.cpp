#include "experiments/peers/contenders.hpp"

#include <algorithm>
#include <map>

#include "experiments/peers/problem.hpp"
#include "experiments/peers/workers/wire.hpp"
#include "experiments/runner/folder.hpp"
#include "experiments/runner/text.hpp"

namespace zturbo::experiments::peers {
namespace {

/// A probe at a share of the volume keeps those within `tolerance` times the best time. The best
/// contender of each family gets twice the tolerance, because families scale differently.
struct Probe {
  double share;
  double tolerance;
};

constexpr Probe probes[] = {{1.0 / 512, 5}, {1.0 / 64, 2}, {1.0 / 8, 1.1}};

/// Below this volume a probe measures little but overheads.
constexpr double least_volume = 1 << 18;

/// A contender that would need less than this at full size is never worth dropping.
constexpr double negligible_seconds = 0.05;

/// Contenders that differ only in their machine element type. Multiprecision is another algorithm.
std::string family_of(const Contender& contender) {
  const std::string& name = contender.routine;
  return name.ends_with("<Integer>") ? name : name.substr(0, name.find(" on "));
}

/// One thread, and no OpenBLAS setting but ours.
std::vector<std::string> worker_command(const std::string& worker, const Case& what,
                                        const std::string& blas_kernel) {
  std::vector<std::string> command{"env", "--unset=OPENBLAS_CORETYPE", "--unset=OPENBLAS_L2_SIZE",
                                   "OMP_NUM_THREADS=1", "OPENBLAS_NUM_THREADS=1"};
  if (!blas_kernel.empty()) command.push_back("OPENBLAS_CORETYPE=" + blas_kernel);
  command.insert(command.end(), {worker, std::to_string(what.modulus), what.operation});
  return command;
}

/// OpenBLAS falls back to an old kernel on a CPU that is newer than it is.
bool misses_avx512(const std::string& listing) {
  const auto mentions = [&](const char* word) { return listing.find(word) != std::string::npos; };
  return mentions("OpenBLAS") && platform(Field(2)).isa == Isa::avx512 && !mentions("SkylakeX") &&
         !mentions("Cooperlake") && !mentions("SapphireRapids");
}

}  // namespace

Answer Contender::run(std::FILE* job) const {
  Answer answer;
  Wire(run_program(command, job).get(), Wire::Direction::read).carry(answer);
  return answer;
}

std::vector<Contender> contenders_for(const Case& what, const std::string& folder, bool avx2) {
  std::vector<Contender> contenders;
  for (const std::string& worker : files_in(folder)) {
    std::vector<std::string> command = worker_command(worker, what, avx2 ? "Haswell" : "");
    std::string listing = text_of(run_program(command));
    if (!avx2 && misses_avx512(listing)) {
      command = worker_command(worker, what, "SkylakeX");
      listing = text_of(run_program(command));
    }
    for (const std::string& line : split(listing, "\n")) {
      const std::vector<std::string> fields = split(line, "\t");
      contenders.push_back({fields.at(1), fields.at(0), command});
      contenders.back().command.push_back(fields[0]);
    }
  }
  if (contenders.empty()) throw std::runtime_error("no peer in " + folder + " takes this case");
  return contenders;
}

void drop_slow(std::vector<Contender>& contenders, const Case& what, std::uint64_t seed,
               std::string& log) {
  for (const Probe& probe : probes) {
    const Case small = what.shrunk(probe.share);
    const double scale = what.volume() / small.volume();
    if (contenders.size() == 1 || small.volume() < least_volume || scale == 1) continue;

    const UnnamedFile job = Problem(small, seed).job_file({1, 0.04});
    std::vector<double> seconds;
    std::map<std::string, double> best_of_family;
    for (const Contender& contender : contenders) {
      const std::vector<double> times = contender.run(job.get()).seconds;
      seconds.push_back(*std::min_element(times.begin(), times.end()));
      double& best = best_of_family.try_emplace(family_of(contender), seconds.back()).first->second;
      best = std::min(best, seconds.back());
    }

    const double best = *std::min_element(seconds.begin(), seconds.end());
    std::vector<Contender> kept;
    for (std::size_t i = 0; i < contenders.size(); ++i) {
      const double leeway = seconds[i] == best_of_family[family_of(contenders[i])] ? 2 : 1;
      if (seconds[i] <= best * probe.tolerance * leeway ||
          seconds[i] * scale < negligible_seconds) {
        kept.push_back(contenders[i]);
      } else {
        append_item(log, "\n",
                    formatted("%s: %.2f times the best at 1/%.0f of the work",
                              contenders[i].routine.c_str(), seconds[i] / best, scale));
      }
    }
    contenders = kept;
  }
}

}  // namespace zturbo::experiments::peers
