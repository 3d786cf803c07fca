// Strong scaling on this machine's threads, and the work and span that bound it on more.

#include "experiments/runner/experiment.hpp"
#include "experiments/support/workloads.hpp"

namespace zturbo::experiments::scaling {
namespace {

/// More threads than these sizes have tasks for: the model of the paper's last proposition.
constexpr std::uint64_t unlimited_threads = 65536;

/// A "metered" row cuts the tasks for its threads, but runs them in turn and clocks each one.
void measure(Repetitions repetitions, Row& row) {
  const Field field(row.count("modulus"));
  const bool metered = row.text("method") == "metered";
  factor::Meter meter;
  factor::Context context = context_for(field, row.text("variant"), row.count("threads"));
  if (metered) context.meter = &meter;
  const std::size_t tile = context.variant == Variant::tuned ? 0 : paper_tile;
  const auto workload =
      square_workload(row.text("operation"), field, row.count("n"), tile, row.count("seed"));

  std::vector<double> spans;
  std::vector<double> serial_parts;
  // For a metered row, the wall time is the work.
  row.set_timing("wall", workload->time(context, repetitions, [&] {
    if (!metered) return;
    spans.push_back(meter.span());
    serial_parts.push_back(meter.serial());
  }));
  row.set_timing("span", spans);
  row.set_timing("serial", serial_parts);
  row.set_verified(workload->is_right());
}

Plan plan(const Settings& settings) {
  const Repetitions repetitions = settings.repeat_within(1.5);
  Plan measurements;
  const auto add = [&](const char* method, const char* operation, const char* variant,
                       std::uint64_t p, std::uint64_t n, std::uint64_t threads) {
    measurements.push_back({{{"method", method},
                             {"operation", operation},
                             {"variant", variant},
                             {"modulus", p},
                             {"n", settings.quick ? n / 4 : n},
                             {"threads", threads}},
                            1,
                            [=](Row& row) { measure(repetitions, row); }});
  };

  const std::uint64_t available = platform(Field(2)).threads;
  for (const char* operation : {"multiply", "factor"}) {
    for (const std::uint64_t p : {2, 251, 2147483647}) {
      const std::uint64_t n = p == 2 ? 16384 : p == 251 ? 4096 : 2048;
      for (std::uint64_t threads = 1; threads < 2 * available; threads *= 2) {
        add("timed", operation, "tuned", p, n, std::min(threads, available));
      }
      for (const std::uint64_t cores : {16, 64, 128})
        add("metered", operation, "tuned", p, n, cores);
    }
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
