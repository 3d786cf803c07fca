#include <cstdio>
#include <cstdlib>
#include <exception>
#include <new>

#include "cli/help.hpp"
#include "cli/job.hpp"
#include "cli/signals.hpp"

namespace zturbo::cli {
namespace {

enum ExitStatus { done, no_result, bad_input, failure };

void run(const Arguments& arguments) {
  if (arguments.has("help")) return print(help_text(arguments.operands()));
  if (arguments.has("version")) return print("zturbo " + platform(Field(2)).version + "\n");
  Job job(arguments);
  arguments.command()->run(job);
}

ExitStatus report(ExitStatus status, const char* message) {
  std::fprintf(stderr, "zturbo: %s\n", message);
  return status;
}

ExitStatus status_of_running(int count, const char* const* words) {
  try {
    run(Arguments(count, words));
    return done;
  } catch (const NoResult& error) {
    return report(no_result, error.what());
  } catch (const InputError& error) {
    return report(bad_input, error.what());
  } catch (const std::invalid_argument& error) {
    return report(bad_input, error.what());
  } catch (const std::bad_alloc&) {
    return report(failure, "out of memory");
  } catch (const std::exception& error) {
    return report(failure, error.what());
  }
}

}  // namespace
}  // namespace zturbo::cli

int main(int argc, char** argv) {
  using namespace zturbo::cli;
  ignore_write_signals();
  // libgomp calls exit(1) when it cannot start a thread, and 1 would mean "singular".
  static bool has_finished = false;
  std::atexit([] {
    if (!has_finished) std::_Exit(failure);
  });
  const ExitStatus status = status_of_running(argc, argv);
  // HDF5's exit handler complains after a damaged file, and crashes after a failed write.
  if (status >= bad_input) std::_Exit(status);
  has_finished = true;
  return status;
}
