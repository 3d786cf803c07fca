#include "experiments/support/geometry.hpp"

#include <algorithm>
#include <sstream>
#include <stdexcept>

#include "experiments/runner/text.hpp"

namespace zturbo::experiments {
namespace {

/// Keeps empty cells, so that the later ones stay under their headings.
std::vector<std::string> cells_of(const std::string& line) {
  std::istringstream stream(line.substr(0, line.find('\r')));
  std::vector<std::string> cells;
  for (std::string cell; std::getline(stream, cell, '\t');) cells.push_back(cell);
  return cells;
}

Geometry parse(const std::vector<std::string>& header, const std::vector<std::string>& cells,
               std::size_t side) {
  Geometry geometry;
  for (const auto& [name, field] : geometry_columns) {
    const std::size_t column = std::find(header.begin(), header.end(), name) - header.begin();
    if (column == header.size()) throw std::invalid_argument(formatted("no column \"%s\"", name));
    geometry.*field = parse_count(column < cells.size() ? cells[column] : "", name);
  }
  const auto fits = [side](std::size_t start, std::size_t length) {
    return length != 0 && length <= side && start <= side - length;
  };
  for (const Window& window : {geometry.out(), geometry.left(), geometry.right()}) {
    if (fits(window.row, window.rows) && fits(window.col, window.cols)) continue;
    throw std::invalid_argument(
        formatted("the %zu x %zu window at (%zu, %zu) is empty or leaves its %zu x %zu parent",
                  window.rows, window.cols, window.row, window.col, side, side));
  }
  return geometry;
}

}  // namespace

std::vector<Geometry> read_geometries(const std::string& path, std::size_t side) {
  std::istringstream file(read_file(path));
  std::vector<std::string> header;
  std::vector<Geometry> geometries;
  std::size_t number = 1;
  for (std::string line; std::getline(file, line); ++number) {
    const std::vector<std::string> cells = cells_of(line);
    try {
      if (header.empty()) {
        header = cells;
      } else if (!cells.empty()) {
        geometries.push_back(parse(header, cells, side));
      }
    } catch (const std::invalid_argument& fault) {
      throw std::invalid_argument(
          formatted("%s, line %zu: %s", path.c_str(), number, fault.what()));
    }
  }
  if (geometries.empty()) throw std::invalid_argument(path + " holds no geometry");
  return geometries;
}

}  // namespace zturbo::experiments
