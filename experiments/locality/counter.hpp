#pragma once

#include <cstdint>

namespace zturbo::experiments {

/// Counts one of Linux's performance events in this thread's user code, from its construction.
class Counter {
 public:
  /// `type` and `config` are those of perf_event_open(2).
  Counter(std::uint32_t type, std::uint64_t config);
  Counter(const Counter&) = delete;
  Counter& operator=(const Counter&) = delete;
  ~Counter();

  /// NaN where the machine lacks the event or forbids it, or had no register free for it.
  [[nodiscard]] double value() const;

 private:
  int descriptor_;
};

}  // namespace zturbo::experiments
