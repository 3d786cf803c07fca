#pragma once

#include <cstddef>
#include <string>

#include "experiments/runner/timing.hpp"

namespace zturbo::experiments {

/// Shows rows done and time left on standard error: in place on a terminal, and else as a line
/// every half minute, which suits a job's log.
class Progress {
 public:
  Progress(std::string name, std::size_t rows_done, std::size_t rows, double cost_left);
  Progress(const Progress&) = delete;
  Progress& operator=(const Progress&) = delete;
  ~Progress() { erase(); }

  /// Makes room for other output.
  void erase() const;
  void finish_row(double cost);

 private:
  std::string name_;
  std::size_t rows_done_;
  std::size_t rows_;
  double cost_left_;
  double cost_done_ = 0;
  bool on_terminal_;
  Stopwatch since_start_;
  Stopwatch since_line_;
};

/// Such as "45 s", "12 min" or "3.5 h".
std::string duration_text(double seconds);

}  // namespace zturbo::experiments
