#pragma once

#include <string>
#include <string_view>
#include <vector>

// The one description of the command line. Parsing, --help, the man page and the completion all
// come from it.

namespace zturbo::cli {

class Job;

struct Option {
  std::string name;
  /// '\0' if there is none.
  char letter;
  /// What the help calls its value; empty for a flag.
  std::string value;
  std::string help;
  /// The values allowed, if they are few. An enumeration's are in its order.
  std::vector<std::string> choices = {};
};

struct Command {
  /// One word, or two for the kinds of `generate`.
  std::string name;
  std::vector<std::string> operands;
  std::string summary;
  std::string details;
  std::vector<std::string> options;
  std::vector<std::string> examples;
  void (*run)(Job&);
};

/// What is said of the program as a whole.
struct Overview {
  std::string summary;
  std::vector<std::string> usages;
  std::string formats;
  std::vector<std::string> examples;
  std::string exit_statuses;
};

const Overview& overview();
const std::vector<Option>& all_options();
const std::vector<Command>& all_commands();

/// The name must be in the table.
const Option& option_named(std::string_view name);

}  // namespace zturbo::cli
