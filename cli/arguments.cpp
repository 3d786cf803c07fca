#include "cli/arguments.hpp"

#include <algorithm>
#include <boost/program_options/errors.hpp>
#include <boost/program_options/options_description.hpp>
#include <boost/program_options/parsers.hpp>
#include <boost/program_options/value_semantic.hpp>
#include <charconv>
#include <stdexcept>

namespace zturbo::cli {
namespace {

namespace po = boost::program_options;

std::vector<po::option> split(int count, const char* const* words) {
  po::options_description description;
  for (const Option& option : all_options()) {
    const std::string names = option.name + (option.letter ? std::string{',', option.letter} : "");
    description.add_options()(names.c_str(), new po::untyped_value(option.value.empty()));
  }
  // An abbreviation that works today would break when a later version adds an option.
  const int style = po::command_line_style::default_style & ~po::command_line_style::allow_guessing;
  try {
    return po::command_line_parser(count, words).options(description).style(style).run().options;
  } catch (const po::error& error) {
    throw std::invalid_argument(std::string(error.what()) + "; see zturbo --help");
  }
}

}  // namespace

Arguments::Arguments(int count, const char* const* words) {
  for (const po::option& word : split(count, words)) {
    (word.string_key.empty() ? operands_ : values_[word.string_key])
        .push_back(word.value.empty() ? "" : word.value.front());
  }
  if (!operands_.empty() && operands_.front() == "help") {
    operands_.erase(operands_.begin());
    values_["help"] = {""};
  }
  if (has("help") || has("version")) return;
  find_command();
  check_options();
}

void Arguments::find_command() {
  if (operands_.empty()) throw std::invalid_argument("no command given; see zturbo --help");
  std::vector<std::string> usages;
  for (const Command& command : all_commands()) {
    if (command.name.substr(0, command.name.find(' ')) != operands_[0]) continue;
    usages.push_back("zturbo " + command.name + " " + joined(command.operands, " "));
    const bool is_two_words = command.name != operands_[0];
    if (operands_.size() != 1 + is_two_words + command.operands.size()) continue;
    if (is_two_words && command.name != operands_[0] + " " + operands_[1]) continue;
    operands_.erase(operands_.begin(), operands_.begin() + 1 + is_two_words);
    command_ = &command;
    return;
  }
  if (usages.empty()) {
    throw std::invalid_argument("there is no command '" + operands_[0] + "'; see zturbo --help");
  }
  throw std::invalid_argument("usage: " + joined(usages, ", or "));
}

void Arguments::check_options() const {
  for (const auto& [name, values] : values_) {
    if (std::count(command_->options.begin(), command_->options.end(), name) == 0) {
      throw std::invalid_argument(command_->name + " has no option --" + name + "; see zturbo " +
                                  command_->name + " --help");
    }
    const bool is_per_input = name == "dataset" || name == "format";
    if (values.size() > (is_per_input ? command_->operands.size() : 1)) {
      throw std::invalid_argument("--" + name + " is given too often");
    }
    const Option& option = option_named(name);
    for (const std::string& value : values) {
      if (value.empty() && !option.value.empty()) {
        throw std::invalid_argument("--" + name + " needs a value");
      }
      if (!option.choices.empty() &&
          std::count(option.choices.begin(), option.choices.end(), value) == 0) {
        throw std::invalid_argument(
            joined({"--" + name, "is one of", joined(option.choices, ", ") + ", not", value}, " "));
      }
    }
  }
}

std::string Arguments::text(const std::string& option, std::size_t repeat) const {
  if (!has(option)) return "";
  const std::vector<std::string>& values = values_.at(option);
  return values[std::min(repeat, values.size() - 1)];
}

std::optional<std::uint64_t> Arguments::number(const std::string& option) const {
  if (!has(option)) return std::nullopt;
  return parse_natural(text(option), "--" + option);
}

std::size_t Arguments::position_among_choices(const std::string& option) const {
  const std::vector<std::string>& choices = option_named(option).choices;
  return std::find(choices.begin(), choices.end(), text(option)) - choices.begin();
}

std::uint64_t parse_natural(const std::string& text, const std::string& what) {
  std::uint64_t value = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
  if (error != std::errc() || end != text.data() + text.size()) {
    throw std::invalid_argument(what + " must be a whole number below 2^64, not '" + text + "'");
  }
  return value;
}

std::string joined(const std::vector<std::string>& words, const char* separator) {
  std::string text;
  for (const std::string& word : words) {
    text.append(&word == words.data() ? "" : separator).append(word);
  }
  return text;
}

}  // namespace zturbo::cli
