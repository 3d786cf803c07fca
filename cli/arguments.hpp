#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "cli/table.hpp"

namespace zturbo::cli {

/// A command line that fits the table. Bad usage throws std::invalid_argument.
class Arguments {
 public:
  Arguments(int count, const char* const* words);

  /// Null if the line asks only for help or the version.
  [[nodiscard]] const Command* command() const { return command_; }
  /// The words after the command's name; all of them if there is no command.
  [[nodiscard]] const std::vector<std::string>& operands() const { return operands_; }

  [[nodiscard]] bool has(const std::string& option) const { return values_.contains(option); }
  /// Empty if it is absent. `repeat` picks among the values of a repeated option.
  [[nodiscard]] std::string text(const std::string& option, std::size_t repeat = 0) const;
  [[nodiscard]] std::optional<std::uint64_t> number(const std::string& option) const;

  template <class Enumeration>
  [[nodiscard]] std::optional<Enumeration> choice(const std::string& option) const {
    if (!has(option)) return std::nullopt;
    return static_cast<Enumeration>(position_among_choices(option));
  }

 private:
  void find_command();
  void check_options() const;
  [[nodiscard]] std::size_t position_among_choices(const std::string& option) const;

  const Command* command_ = nullptr;
  std::vector<std::string> operands_;
  std::map<std::string, std::vector<std::string>> values_;
};

/// `what` names the value in the message if it is not a whole number below 2^64.
std::uint64_t parse_natural(const std::string& text, const std::string& what);

std::string joined(const std::vector<std::string>& words, const char* separator);

}  // namespace zturbo::cli
