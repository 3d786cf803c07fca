#include <algorithm>

#include "cli/arguments.hpp"
#include "cli/describe/describe.hpp"
#include "cli/help.hpp"
#include "zturbo/options.hpp"

namespace zturbo::cli {
namespace {

/// A line of text. Unescaped, roff would typeset these characters so that no shell takes them.
std::string roff_line(const std::string& text) {
  std::string line = text.starts_with('.') ? "\\&" : "";
  for (const char letter : text) {
    switch (letter) {
      case '-':
        line += "\\-";
        break;
      case '\'':
        line += "\\(aq";
        break;
      case '^':
        line += "\\(ha";
        break;
      case '\\':
        line += "\\e";
        break;
      default:
        line += letter;
    }
  }
  return line + '\n';
}

std::string roff_item(const std::string& label, const std::string& text) {
  return ".TP\n.B " + roff_line(label) + roff_line(text);
}

std::string roff_verbatim(const std::vector<std::string>& lines) {
  std::string block = ".EX\n";
  for (const std::string& line : lines) block += roff_line(line);
  return block + ".EE\n";
}

/// The sentence that says which commands take an option, unless all do or none.
std::string commands_with(const Option& option) {
  std::vector<std::string> names;
  for (const Command& command : all_commands()) {
    if (std::ranges::count(command.options, option.name) != 0) names.push_back(command.name);
  }
  if (names.empty() || names.size() == all_commands().size()) return "";
  return " For: " + joined(names, ", ") + ".";
}

}  // namespace

std::string man_page() {
  std::string page = R"(.TH ZTURBO 1 "" "zturbo )" + platform(Field(2)).version +
                     "\" \"User Commands\"\n.nr HY 0\n.nh\n.ad l\n";
  page += ".SH NAME\n" + roff_line("zturbo - " + overview().summary);
  page += ".SH SYNOPSIS\n" + roff_verbatim(overview().usages);
  page += ".SH COMMANDS\n";
  for (const Command& command : all_commands()) {
    page += roff_item(synopsis(command),
                      command.summary + (command.details.empty() ? "." : ". ") + command.details);
    page += ".IP\n" + roff_verbatim(command.examples);
  }
  page += ".SH OPTIONS\n";
  for (const Option& option : all_options()) {
    page += roff_item(synopsis(option), description(option) + commands_with(option));
  }
  page += ".SH FILE FORMATS\n" + roff_line(overview().formats);
  for (const FileFormat& format : file_formats()) {
    page += roff_item(format.name, description(format));
  }
  page += ".SH EXIT STATUS\n" + roff_line(overview().exit_statuses);
  page += ".SH ENVIRONMENT\n" + roff_item("OMP_NUM_THREADS", "The default for --threads.") +
          roff_item("ZTURBO_ISA", "The default for --isa.");
  return page + ".SH EXAMPLES\n" + roff_verbatim(overview().examples);
}

}  // namespace zturbo::cli
