#include "experiments/locality/cachegrind.hpp"

#include <algorithm>
#include <cmath>
#include <system_error>

#include "experiments/runner/text.hpp"
#include "experiments/support/process.hpp"

namespace zturbo::experiments {
namespace {

/// The line "events:" names the counts that the line "summary:" totals.
Simulated parse(const std::string& profile) {
  std::vector<std::string> events;
  std::vector<std::string> totals;
  for (const std::string& line : split(profile, "\n")) {
    if (line.starts_with("events:")) events = split(line, " ");
    if (line.starts_with("summary:")) totals = split(line, " ");
  }
  const auto total = [&](const std::string& event) {
    const std::size_t at = std::find(events.begin(), events.end(), event) - events.begin();
    if (at >= totals.size()) throw std::runtime_error("cachegrind did not count " + event);
    return std::stod(totals[at]);
  };
  return {total("Ir"), total("D1mr") + total("D1mw"), total("DLmr") + total("DLmw")};
}

}  // namespace

Simulated simulate(const std::string& valgrind, const Caches& caches,
                   const std::vector<std::string>& program) {
  std::vector<std::string> command{valgrind,
                                   "--tool=cachegrind",
                                   "--cache-sim=yes",
                                   "--I1=32768,8,64",
                                   formatted("--D1=%s", caches.first),
                                   formatted("--LL=%s", caches.second),
                                   "--cachegrind-out-file=/dev/stdout"};
  command.insert(command.end(), program.begin(), program.end());
  try {
    return parse(text_of(run_program(command)));
  } catch (const std::system_error& error) {
    if (error.code() != std::errc::no_such_file_or_directory) throw;
    return {NAN, NAN, NAN};
  }
}

}  // namespace zturbo::experiments
