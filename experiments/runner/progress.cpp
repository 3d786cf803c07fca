#include "experiments/runner/progress.hpp"

#include <unistd.h>

#include <cstdio>

#include "experiments/runner/text.hpp"

namespace zturbo::experiments {

Progress::Progress(std::string name, std::size_t rows_done, std::size_t rows, double cost_left)
    : name_(std::move(name)),
      rows_done_(rows_done),
      rows_(rows),
      cost_left_(cost_left),
      on_terminal_(isatty(STDERR_FILENO) != 0) {}

void Progress::erase() const {
  if (on_terminal_) std::fputs("\r\033[K", stderr);
}

void Progress::finish_row(double cost) {
  ++rows_done_;
  cost_done_ += cost;
  cost_left_ = std::max(0.0, cost_left_ - cost);
  if (!on_terminal_ && since_line_.seconds() < 30) return;
  since_line_ = {};
  erase();
  const std::string left = duration_text(since_start_.seconds() * cost_left_ / cost_done_);
  std::fprintf(stderr, "%s: %zu of %zu rows, about %s left%s", name_.c_str(), rows_done_, rows_,
               left.c_str(), on_terminal_ ? "" : "\n");
}

std::string duration_text(double seconds) {
  if (seconds < 100) return formatted("%.0f s", seconds);
  if (seconds < 6000) return formatted("%.0f min", seconds / 60);
  return formatted("%.1f h", seconds / 3600);
}

}  // namespace zturbo::experiments
