#include "experiments/runner/row.hpp"

#include <cmath>
#include <stdexcept>

#include "experiments/runner/text.hpp"
#include "experiments/runner/timing.hpp"

namespace zturbo::experiments {

Row::Row(std::initializer_list<Cells::value_type> cells) : cells_(cells) {}

void Row::set(const std::string& column, Cell value) { cells_[column] = std::move(value); }

void Row::set_verified(bool verified) { set("verified", std::uint64_t{verified}); }

void Row::set_timing(const std::string& name, const std::vector<double>& seconds) {
  set(name + "_repetitions", seconds);
  set(name + "_seconds", seconds.empty() ? std::nan("") : median(seconds));
}

std::uint64_t Row::count(const std::string& column) const {
  return std::get<std::uint64_t>(at(column));
}

double Row::real(const std::string& column) const { return std::get<double>(at(column)); }

const std::string& Row::text(const std::string& column) const {
  return std::get<std::string>(at(column));
}

const Cell& Row::at(const std::string& column) const {
  if (!has(column)) throw std::invalid_argument("the record has no \"" + column + '"');
  return cells_.at(column);
}

std::string to_text(const Cell& cell) {
  struct {
    std::string operator()(std::uint64_t count) const { return std::to_string(count); }
    std::string operator()(double real) const { return formatted("%.17g", real); }
    std::string operator()(const std::string& text) const { return text; }
    std::string operator()(const std::vector<double>& reals) const {
      std::string text;
      for (const double real : reals) append_item(text, ",", (*this)(real));
      return text;
    }
  } print;
  return std::visit(print, cell);
}

std::string to_text(const Row& row) {
  std::string text;
  for (const auto& [column, cell] : row.cells())
    append_item(text, " ", column + '=' + to_text(cell));
  return text;
}

}  // namespace zturbo::experiments
