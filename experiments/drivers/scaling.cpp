// Strong scaling on this machine's threads, and the work and span that bound it on more.

#include <cmath>
#include <optional>

#include "experiments/runner/experiment.hpp"
#include "experiments/support/primes.hpp"
#include "experiments/support/workloads.hpp"
#include "zturbo/generate.hpp"

namespace zturbo::experiments::scaling {
namespace {

/// More threads than these sizes have tasks for: the model of the paper's last proposition.
constexpr std::uint64_t unlimited_threads = 65536;

/// A "factor" has its pivots scattered over all quadrants. A "rank" is of a uniformly random
/// matrix, whose pivots stay near the diagonal.
std::unique_ptr<Workload> workload_of(const Row& row) {
  const Field field(row.count("modulus"));
  const std::size_t n = row.count("n");
  if (row.text("operation") == "rank") {
    return std::make_unique<Elimination>(random_matrix(field, n, n, row.count("seed")),
                                         std::nullopt, Arrangement{});
  }
  const std::size_t tile = row.text("variant") == "tuned" ? 0 : paper_tile;
  return square_workload(row.text("operation"), field, n, tile, row.count("seed"));
}

/// Like the wall time, a span is the median of a turn's runs. Over other samples, the span of a
/// nearly serial computation could exceed its work.
class Readings {
 public:
  void add_run(factor::Meter run) { turn_.push_back(std::move(run)); }

  void end_turn() {
    spans_.push_back(median_of(&factor::Meter::span));
    serial_parts_.push_back(median_of(&factor::Meter::serial));
    if (!steady_) steady_ = turn_.front();
    for (const factor::Meter& run : turn_) steady_->keep_shorter(run);
    turn_.clear();
  }

  void write_to(Row& row) const {
    row.set_timing("span", spans_);
    row.set_timing("serial", serial_parts_);
    row.set("steady_span", steady_ ? steady_->span() : std::nan(""));
  }

 private:
  [[nodiscard]] double median_of(double (factor::Meter::*reading)() const) const {
    std::vector<double> seconds;
    for (const factor::Meter& run : turn_) seconds.push_back((run.*reading)());
    return median(std::move(seconds));
  }

  std::vector<factor::Meter> turn_;
  std::optional<factor::Meter> steady_;
  std::vector<double> spans_;
  std::vector<double> serial_parts_;
};

/// A "metered" row cuts the tasks for its threads, but runs them in turn and clocks each one. Its
/// wall time is then the work. Every row takes turns with one thread, which is `alone`.
void measure(Repetitions repetitions, Row& row) {
  const Field field(row.count("modulus"));
  const auto workload = workload_of(row);
  const std::string variant = row.text("variant");
  Competitor threads{"wall", workload.get(), context_for(field, variant, row.count("threads"))};

  factor::Meter meter;
  Readings readings;
  if (row.text("method") == "metered") {
    threads.context.meter = &meter;
    threads.after_each = [&] { readings.add_run(std::move(meter)); };
    threads.after_turn = [&] { readings.end_turn(); };
  }
  row.set_verified(time_in_turns({{"alone", workload.get(), context_for(field, variant)}, threads},
                                 repetitions, row));
  readings.write_to(row);
}

Plan plan(const Settings& settings) {
  const Repetitions repetitions = settings.repeat_within(1);
  Plan measurements;
  const auto add = [&](const char* method, const char* operation, const char* variant,
                       std::uint64_t p, std::uint64_t n, std::uint64_t threads) {
    measurements.push_back({{{"method", method},
                             {"operation", operation},
                             {"variant", variant},
                             {"modulus", p},
                             {"n", settings.quick ? n / 8 : n},
                             {"threads", threads}},
                            1,
                            [=](Row& row) { measure(repetitions, row); }});
  };

  const std::uint64_t available = platform(Field(2)).threads;
  for (const char* operation : {"multiply", "factor", "rank"}) {
    for (const std::uint64_t p : {std::uint64_t{2}, std::uint64_t{251}, headline_primes.back()}) {
      const std::uint64_t n = headline_side(p);
      for (std::uint64_t threads = 1; threads < 2 * available; threads *= 2) {
        add("timed", operation, "tuned", p, n, std::min(threads, available));
      }
      for (const std::uint64_t cores : {16, 64, 128})
        add("metered", operation, "tuned", p, n, cores);
    }
  }
  for (const std::uint64_t p : {2, 251}) {
    if (!settings.quick) add("metered", "rank", "tuned", p, 4 * headline_side(p), 128);
  }
  for (const char* variant : {"default", "aligned"}) {
    for (const std::uint64_t n : {64, 128, 256, 512}) {
      add("metered", "multiply", variant, 251, n, unlimited_threads);
    }
  }
  return measurements;
}

const Registration registration({"scaling", "speed-up over threads, and work and span", plan});

}  // namespace
}  // namespace zturbo::experiments::scaling
