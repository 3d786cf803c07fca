#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

// Schoolbook linear algebra on row-major arrays. It shares no code with the library.

namespace reference {

using Entry = std::uint64_t;
using Indices = std::vector<std::size_t>;

struct Dense {
  Dense(Entry prime, std::size_t height, std::size_t width)
      : p(prime), rows(height), cols(width), entries(height * width) {}

  Entry& at(std::size_t i, std::size_t j) { return entries[i * cols + j]; }
  [[nodiscard]] Entry at(std::size_t i, std::size_t j) const { return entries[i * cols + j]; }

  friend bool operator==(const Dense&, const Dense&) = default;

  Entry p;
  std::size_t rows;
  std::size_t cols;
  std::vector<Entry> entries;
};

Entry add(Entry a, Entry b, Entry p);
Entry subtract(Entry a, Entry b, Entry p);
Entry multiply(Entry a, Entry b, Entry p);

Dense multiply(const Dense& a, const Dense& b);
Dense transpose(const Dense& a);
Dense identity(Entry p, std::size_t size);
/// Row i of the result is row order[i].
Dense select_rows(const Dense& a, const Indices& order);

struct Echelon {
  Dense rref;
  Indices pivot_cols;
  /// Meaningful for a square matrix.
  Entry determinant;
};

Echelon gauss_jordan(Dense a);
Dense nullspace(const Dense& a);
std::optional<Dense> solve(const Dense& a, const Dense& b);

}  // namespace reference
