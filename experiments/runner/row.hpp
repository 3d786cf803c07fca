#pragma once

#include <cstdint>
#include <initializer_list>
#include <map>
#include <string>
#include <variant>
#include <vector>

namespace zturbo::experiments {

/// A count, a real number (NaN when absent), a text, or the raw repetitions of a timing.
using Cell = std::variant<std::uint64_t, double, std::string, std::vector<double>>;

/// One measurement: its cells, by column name.
class Row {
 public:
  using Cells = std::map<std::string, Cell>;

  Row() = default;
  Row(std::initializer_list<Cells::value_type> cells);

  void set(const std::string& column, Cell value);
  void set_verified(bool verified);
  /// Sets NAME_repetitions, and NAME_seconds to their median, or to NaN if there are none.
  void set_timing(const std::string& name, const std::vector<double>& seconds);

  [[nodiscard]] const Cells& cells() const { return cells_; }
  [[nodiscard]] bool has(const std::string& column) const { return cells_.contains(column); }
  [[nodiscard]] std::uint64_t count(const std::string& column) const;
  [[nodiscard]] double real(const std::string& column) const;
  [[nodiscard]] const std::string& text(const std::string& column) const;

 private:
  [[nodiscard]] const Cell& at(const std::string& column) const;

  Cells cells_;
};

std::string to_text(const Cell& cell);

/// "name=value name=value ...".
std::string to_text(const Row& row);

}  // namespace zturbo::experiments
