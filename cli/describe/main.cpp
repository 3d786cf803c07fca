// Runs during the build, and is not installed.

#include <cstdio>
#include <string>

#include "cli/describe/describe.hpp"

int main(int argc, char** argv) {
  const std::string form = argc == 2 ? argv[1] : "";
  if (form != "man" && form != "completion") {
    std::fputs("Usage: describe-command man|completion\n", stderr);
    return 2;
  }
  const std::string text =
      form == "man" ? zturbo::cli::man_page() : zturbo::cli::completion_tables();
  return std::fputs(text.c_str(), stdout) == EOF || std::fflush(stdout) == EOF ? 1 : 0;
}
