#include "cli/help.hpp"

#include <algorithm>
#include <stdexcept>

#include "cli/arguments.hpp"
#include "zturbo/io.hpp"

namespace zturbo::cli {
namespace {

constexpr std::size_t page_width = 80;

/// `label`, and then `text` wrapped into a column that starts at `indent`.
std::string paragraph(const std::string& label, std::size_t indent, const std::string& text) {
  std::string page;
  std::string line = label;
  for (std::size_t start = 0, end = 0; start < text.size(); start = end + 1) {
    end = std::min(text.find(' ', start), text.size());
    const bool label_is_long = start == 0 && !label.empty() && label.size() + 2 > indent;
    if (label_is_long || line.size() + 1 + end - start > page_width) {
      page += line + '\n';
      line.clear();
    }
    line.resize(std::max(indent, line.size() + !line.empty()), ' ');
    line.append(text, start, end - start);
  }
  return page + line + '\n';
}

std::string synopsis(const Command& command) {
  return command.name + (command.operands.empty() ? "" : " ") + joined(command.operands, " ");
}

std::string option_help(const Option& option) {
  const std::string letter = option.letter ? std::string{'-', option.letter, ',', ' '} : "    ";
  const std::string choices =
      option.choices.empty() ? "" : " One of: " + joined(option.choices, ", ") + ".";
  return paragraph("  " + letter + "--" + option.name + " " + option.value, 28,
                   option.help + choices);
}

std::string command_help(const Command& command) {
  std::string page = "Usage: zturbo " + synopsis(command) + " [OPTION...]\n\n" +
                     paragraph("", 0, command.summary + ". " + command.details) + "\nOptions:\n";
  for (const std::string& name : command.options) page += option_help(option_named(name));
  return page + "\nExamples:\n  " + joined(command.examples, "\n  ") + "\n";
}

std::string overview() {
  std::string page =
      "Exact dense linear algebra over GF(p).\n\n"
      "Usage: zturbo COMMAND [OPERAND...] [OPTION...]\n"
      "       zturbo COMMAND --help\n"
      "       zturbo --version\n\nCommands:\n";
  for (const Command& command : all_commands()) {
    page += paragraph("  " + synopsis(command), 31, command.summary);
  }
  page += "\nFormats are detected from the content, also compressed; - is standard input.\n";
  for (const FileFormat& format : file_formats()) {
    page += paragraph("  " + format.name, 16,
                      format.description + (format.is_writable ? "" : " (read only)"));
  }
  return page +
         "\nExamples:\n"
         "  zturbo generate projective-plane 8 -p 2 -o plane.h5\n"
         "  zturbo rank plane.h5\n"
         "  echo '[[1, 2], [3, 4]]' | zturbo inverse - -p 7\n\n"
         "Exit status: 0 done; 1 no such result (singular, inconsistent); 2 bad usage or\n"
         "input; 3 a failure of the machine or of --verify.\n";
}

}  // namespace

std::string help_text(const std::vector<std::string>& words) {
  if (words.empty()) return overview();
  const std::string line = joined(words, " ") + " ";
  std::vector<std::string> pages;
  for (const Command& command : all_commands()) {
    if (line.starts_with(command.name + " ")) return command_help(command);
    if (command.name.starts_with(words[0] + " ")) pages.push_back(command_help(command));
  }
  if (pages.empty()) {
    throw std::invalid_argument("there is no command '" + words[0] + "'; see zturbo --help");
  }
  return joined(pages, "\n");
}

}  // namespace zturbo::cli
