#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <utility>

#include "factor/runtime/context.hpp"
#include "layout/storage.hpp"
#include "zturbo/multiply.hpp"

namespace zturbo::factor {

using kernels::KnownZeros;

struct Shape {
  std::size_t m;
  std::size_t n;
  std::size_t k;
};

/// out(i, j) = left(i, k) * right(k, j), or += or -=. The paper's S_A = S_B * S_C.
struct Product {
  View out;
  Update update;
  ConstView left;
  ConstView right;
  KnownZeros zeros = {};

  [[nodiscard]] std::size_t m() const { return out.rows(); }
  [[nodiscard]] std::size_t n() const { return out.cols(); }
  [[nodiscard]] std::size_t k() const { return left.cols(); }
  [[nodiscard]] double multiply_adds() const {
    return static_cast<double>(m()) * static_cast<double>(n()) * static_cast<double>(k());
  }
  [[nodiscard]] bool changes_left() const { return layout::overlap(out, left); }
  [[nodiscard]] bool changes_right() const { return layout::overlap(out, right); }
  [[nodiscard]] bool changes_an_operand() const { return changes_left() || changes_right(); }
};

/// How the terms after the first reach the output.
inline Update continued(Update update) {
  return update == Update::overwrite ? Update::add : update;
}

/// Up to two places where one axis of a product is cut.
class Cuts {
 public:
  /// Ignores a cut at either end, and one that is there already.
  void add(std::size_t position, std::size_t length) {
    if (position == 0 || position >= length || (count_ == 1 && position == positions_[0])) return;
    positions_[count_++] = position;
    if (count_ == 2 && positions_[0] > positions_[1]) std::swap(positions_[0], positions_[1]);
  }

  [[nodiscard]] bool empty() const { return count_ == 0; }

  /// visit(first, count) for each segment, in order.
  template <class Visit>
  void for_each_segment(std::size_t length, Visit&& visit) const {
    for (std::size_t s = 0, first = 0; s <= count_; ++s) {
      const std::size_t end = s < count_ ? positions_[s] : length;
      visit(first, end - first);
      first = end;
    }
  }

 private:
  std::array<std::size_t, 2> positions_{};
  std::size_t count_ = 0;
};

struct Division {
  Cuts i;
  Cuts j;
  Cuts k;

  [[nodiscard]] bool empty() const { return i.empty() && j.empty() && k.empty(); }

  /// visit(part) for each compatible combination: one segment of each axis. The parts of the
  /// output come in Z order, and those of k in order within each.
  template <class Visit>
  void for_each_part(const Product& whole, Visit&& visit) const {
    i.for_each_segment(whole.m(), [&](std::size_t row, std::size_t rows) {
      j.for_each_segment(whole.n(), [&](std::size_t col, std::size_t cols) {
        k.for_each_segment(whole.k(), [&](std::size_t first, std::size_t depth) {
          visit(Product{whole.out.window({row, col, rows, cols}),
                        first == 0 ? whole.update : continued(whole.update),
                        whole.left.window({row, first, rows, depth}),
                        whole.right.window({first, col, depth, cols}),
                        whole.zeros.at(row, col, first)});
        });
      });
    });
  }
};

/// What tells the variants apart. The recursion itself is in factor/product/recursion.cpp.
class Method {
 public:
  Method() = default;
  Method(const Method&) = delete;
  Method& operator=(const Method&) = delete;
  virtual ~Method() = default;

  /// The cuts of one step, or none for a base case.
  [[nodiscard]] virtual Division divide(const Product& product) const = 0;
  /// Cuts that make tasks, which may go below the size of a base case.
  [[nodiscard]] virtual Division share(const Product& product) const { return divide(product); }
  /// Into how many parts k is best cut, even if the output alone could give enough tasks.
  [[nodiscard]] virtual std::size_t layers() const { return 1; }
  /// Whether the base cases depend on how the output lies on its tiles.
  [[nodiscard]] virtual bool depends_on_tiles() const { return true; }
  virtual void base_case(const Product& product) const = 0;
  [[nodiscard]] virtual double cycles(const Product& product) const = 0;
};

/// Runs a non-empty product. Its output overlaps neither operand, unless the method allows that.
void recurse(const Context& context, const Method& method, const Product& product);

}  // namespace zturbo::factor
