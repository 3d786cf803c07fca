#include "cli/help.hpp"

#include <algorithm>
#include <stdexcept>

#include "cli/arguments.hpp"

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

std::string option_help(const Option& option) {
  return paragraph((option.letter ? "  " : "      ") + synopsis(option), 28, description(option));
}

std::string command_help(const Command& command) {
  std::string page = "Usage: zturbo " + synopsis(command) + " [OPTION...]\n\n" +
                     paragraph("", 0, command.summary + ". " + command.details) + "\nOptions:\n";
  for (const std::string& name : command.options) page += option_help(option_named(name));
  return page + "\nExamples:\n  " + joined(command.examples, "\n  ") + "\n";
}

std::string general_help() {
  std::string page = overview().summary + ".\n\nUsage: " + joined(overview().usages, "\n       ") +
                     "\n\nCommands:\n";
  for (const Command& command : all_commands()) {
    page += paragraph("  " + synopsis(command), 31, command.summary);
  }
  page += "\n" + paragraph("", 0, overview().formats);
  for (const FileFormat& format : file_formats()) {
    page += paragraph("  " + format.name, 16, description(format));
  }
  return page + "\nExamples:\n  " + joined(overview().examples, "\n  ") + "\n\n" +
         paragraph("", 0, "Exit status: " + overview().exit_statuses);
}

}  // namespace

std::string synopsis(const Command& command) {
  return command.name + (command.operands.empty() ? "" : " ") + joined(command.operands, " ");
}

std::string synopsis(const Option& option) {
  const std::string letter = option.letter ? std::string{'-', option.letter, ',', ' '} : "";
  return letter + "--" + option.name + (option.value.empty() ? "" : " ") + option.value;
}

std::string description(const Option& option) {
  return option.help +
         (option.choices.empty() ? "" : " One of: " + joined(option.choices, ", ") + ".");
}

std::string description(const FileFormat& format) {
  return format.description + (format.is_writable ? "" : " (read only)");
}

std::string help_text(const std::vector<std::string>& words) {
  if (words.empty()) return general_help();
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
