#pragma once

namespace zturbo::cli {

/// Makes a closed pipe and a file size limit into errors that can be reported.
void ignore_write_signals();

/// While this lives, SIGINT, SIGTERM and SIGHUP wait, so that unwinding can remove a temporary
/// file. The destructor then lets the signal end the process.
class DeferredTermination {
 public:
  DeferredTermination();
  DeferredTermination(const DeferredTermination&) = delete;
  ~DeferredTermination();

  /// Throws if a signal is waiting.
  static void check();
};

}  // namespace zturbo::cli
