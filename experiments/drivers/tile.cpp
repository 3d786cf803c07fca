// Time against the side of a tile.

#include "experiments/runner/experiment.hpp"
#include "experiments/support/workloads.hpp"

namespace zturbo::experiments::tiles {
namespace {

void measure(Repetitions repetitions, Row& row) {
  const Field field(row.count("modulus"));
  const auto workload = square_workload(row.text("operation"), field, row.count("n"),
                                        row.count("tile"), row.count("seed"));
  row.set_timing("wall", workload->time(context_for(field, row.text("variant")), repetitions));
  row.set_verified(workload->is_right());
}

Plan plan(const Settings& settings) {
  const Repetitions repetitions = settings.repeat_within(0.5);
  Plan measurements;
  const auto sweep = [&](const char* operation, const char* variant, std::uint64_t p,
                         std::uint64_t n) {
    if (settings.quick) n /= 4;
    for (std::uint64_t tile = 8; tile <= std::min<std::uint64_t>(n, 2048); tile *= 2) {
      measurements.push_back({{{"operation", operation},
                               {"variant", variant},
                               {"modulus", p},
                               {"n", n},
                               {"tile", tile}},
                              1,
                              [=](Row& row) { measure(repetitions, row); }});
    }
  };
  for (const std::uint64_t p : {2, 251, 2147483647}) {
    const std::uint64_t n = p == 2 ? 4096 : p == 251 ? 2048 : 1024;
    sweep("multiply", "aligned", p, 512);
    sweep("multiply", "tuned", p, n);
    sweep("factor", "tuned", p, n);
  }
  return measurements;
}

const Registration registration({"tile", "time against the tile size", plan});

}  // namespace
}  // namespace zturbo::experiments::tiles
