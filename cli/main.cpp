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
  // After a failed write, HDF5's exit handler would try again and crash.
  if (status == failure) std::_Exit(status);
  return status;
}

}  // namespace
}  // namespace zturbo::cli

int main(int argc, char** argv) {
  using namespace zturbo::cli;
  ignore_write_signals();
  try {
    run(Arguments(argc, argv));
    return done;
  } catch (const NoResult& error) {
    return report(no_result, error.what());
  } catch (const zturbo::InputError& error) {
    return report(bad_input, error.what());
  } catch (const std::invalid_argument& error) {
    return report(bad_input, error.what());
  } catch (const std::bad_alloc&) {
    return report(failure, "out of memory");
  } catch (const std::exception& error) {
    return report(failure, error.what());
  }
}
