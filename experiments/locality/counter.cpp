#include "experiments/locality/counter.hpp"

#include <linux/perf_event.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <cmath>

namespace zturbo::experiments {

Counter::Counter(std::uint32_t type, std::uint64_t config) {
  perf_event_attr event{};
  event.size = sizeof event;
  event.type = type;
  event.config = config;
  event.exclude_kernel = 1;
  event.exclude_hv = 1;
  // A pinned event counts all the time or fails to read, and so is never a partial count.
  event.pinned = 1;
  descriptor_ =
      static_cast<int>(syscall(SYS_perf_event_open, &event, 0, -1, -1, PERF_FLAG_FD_CLOEXEC));
}

Counter::~Counter() {
  if (descriptor_ >= 0) close(descriptor_);
}

double Counter::value() const {
  std::uint64_t count = 0;
  const bool known = read(descriptor_, &count, sizeof count) == sizeof count;
  return known ? static_cast<double>(count) : std::nan("");
}

}  // namespace zturbo::experiments
