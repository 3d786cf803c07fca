#pragma once

#include <algorithm>
#include <chrono>
#include <cstddef>
#include <vector>

namespace zturbo::experiments {

class Stopwatch {
 public:
  [[nodiscard]] double seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

/// A case is run `least` times, and then again while that fits the budget.
struct Repetitions {
  static constexpr std::size_t most = 25;

  /// The seconds of each call of `run`, which follows an untimed `prepare`.
  template <class Prepare, class Run>
  std::vector<double> time(Prepare&& prepare, Run&& run) const {
    std::vector<double> seconds;
    const Stopwatch whole;
    do {
      prepare();
      const Stopwatch once;
      run();
      seconds.push_back(once.seconds());
    } while (seconds.size() < least ||
             (seconds.size() < most && whole.seconds() + seconds.back() < budget_seconds));
    return seconds;
  }

  template <class Run>
  std::vector<double> time(Run&& run) const {
    return time([] {}, run);
  }

  std::size_t least = 1;
  double budget_seconds = 0;
};

inline double median(std::vector<double> values) {
  std::sort(values.begin(), values.end());
  return (values[(values.size() - 1) / 2] + values[values.size() / 2]) / 2;
}

}  // namespace zturbo::experiments
