#include "cli/signals.hpp"

#include <atomic>
#include <csignal>
#include <initializer_list>
#include <stdexcept>

namespace zturbo::cli {
namespace {

std::atomic<int> waiting_signal = 0;

void remember(int signal) { waiting_signal = signal; }

/// A signal that the parent ignores, as under nohup, stays ignored.
void handle_termination(void (*handler)(int)) {
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
    if (std::signal(signal, handler) == SIG_IGN) std::signal(signal, SIG_IGN);
  }
}

}  // namespace

void ignore_write_signals() {
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
}

DeferredTermination::DeferredTermination() { handle_termination(remember); }

DeferredTermination::~DeferredTermination() {
  handle_termination(SIG_DFL);
  if (waiting_signal != 0) std::raise(waiting_signal);
}

void DeferredTermination::check() {
  if (waiting_signal != 0) throw std::runtime_error("interrupted");
}

}  // namespace zturbo::cli
