#include "experiments/runner/provenance.hpp"

#include <omp.h>

#include <array>
#include <cstdlib>
#include <ctime>

#include "experiments/runner/text.hpp"
#include "experiments/support/primes.hpp"
#include "zturbo/options.hpp"

namespace zturbo::experiments {
namespace {

#ifdef __clang__
constexpr const char* compiler = __VERSION__;
#else
constexpr const char* compiler = "GCC " __VERSION__;
#endif

std::string cpu_model() {
  for (const std::string& line : split(read_file("/proc/cpuinfo"), "\n")) {
    if (line.starts_with("model name")) return line.substr(line.find(": ") + 2);
  }
  return "unknown";
}

std::string cpu() {
  std::string features;
  for (const std::string& feature : platform(Field(2)).cpu_features) {
    append_item(features, " ", feature);
  }
  return cpu_model() + " (" + features + ')';
}

std::string kernels() {
  std::string list;
  for (const std::uint64_t p : headline_primes) {
    append_item(list, "\n", "p = " + std::to_string(p) + ": " + platform(Field(p)).kernel);
  }
  return list;
}

std::string binding() {
  constexpr std::array policies{"false", "true", "primary", "close", "spread"};
  return formatted("proc_bind=%s, %d places", policies.at(omp_get_proc_bind()),
                   omp_get_num_places());
}

std::string now() {
  const std::time_t time = std::time(nullptr);
  std::array<char, 32> text{};
  std::strftime(text.data(), text.size(), "%FT%TZ", std::gmtime(&time));
  return text.data();
}

std::string job_id() {
  for (const char* variable : {"SLURM_JOB_ID", "PBS_JOBID"}) {
    // PBS appends its server's name.
    if (const char* id = std::getenv(variable)) {
      return std::string(id).substr(0, std::string_view(id).find('.'));
    }
  }
  return "";
}

}  // namespace

Row provenance() {
  const Platform machine = platform(Field(2));
  return {{"version", machine.version},
          {"commit", build_commit},
          {"build", fingerprint(read_file("/proc/self/exe"))},
          {"compiler", compiler},
          {"flags", build_flags},
          {"cpu", cpu()},
          {"kernel", kernels()},
          {"threads", std::uint64_t{machine.threads}},
          {"binding", binding()},
          {"date", now()},
          {"job_id", job_id()}};
}

}  // namespace zturbo::experiments
