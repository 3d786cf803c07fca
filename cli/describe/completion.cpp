#include "cli/arguments.hpp"
#include "cli/describe/describe.hpp"

namespace zturbo::cli {
namespace {

std::string bash_element(const std::string& key, const std::string& value) {
  return "  ['" + key + "']='" + value + "'\n";
}

}  // namespace

std::string completion_tables() {
  // -g, because bash-completion reads the file from within a function.
  std::string tables = "# The options of each command.\ndeclare -gA _zturbo_options=(\n";
  for (const Command& command : all_commands()) {
    tables += bash_element(command.name, "--" + joined(command.options, " --"));
  }
  tables += ")\n\n# The choices of each option that takes a value.\ndeclare -gA _zturbo_values=(\n";
  for (const Option& option : all_options()) {
    if (option.value.empty()) continue;
    const std::string choices = option.value == "FILE" ? "FILE" : joined(option.choices, " ");
    tables += bash_element("--" + option.name, choices);
    if (option.letter) tables += bash_element({'-', option.letter}, choices);
  }
  return tables + ")\n\n";
}

}  // namespace zturbo::cli
