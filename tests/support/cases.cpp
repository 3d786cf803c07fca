#include "tests/support/cases.hpp"

#include <numeric>

#include "factor/product/multiply.hpp"
#include "factor/runtime/tasks.hpp"
#include "kernels/dispatch.hpp"

namespace zturbo::testing {

std::vector<Isa> available_isas() { return kernels::usable_isas(); }

std::uint64_t prime_at_most(std::uint64_t n) {
  while (!kernels::is_prime(n)) --n;
  return n;
}

std::uint64_t prime_after(std::uint64_t n) {
  while (!kernels::is_prime(++n)) {
  }
  return n;
}

std::uint64_t Random::word() {
  // Two steps of Knuth's congruential generator, whose upper halves are the good ones.
  std::uint64_t result = 0;
  for (int half = 0; half < 2; ++half) {
    state_ = state_ * 6364136223846793005 + 1442695040888963407;
    result = result << 32 | state_ >> 32;
  }
  return result ^ result >> 29;
}

reference::Indices Random::shuffled(std::size_t size) {
  reference::Indices order(size);
  std::iota(order.begin(), order.end(), 0);
  for (std::size_t i = 1; i < size; ++i) std::swap(order[i], order[between(0, i)]);
  return order;
}

Dense Random::matrix(std::uint64_t p, std::size_t rows, std::size_t cols) {
  Dense dense(p, rows, cols);
  for (reference::Entry& entry : dense.entries)
    entry = static_cast<std::uint64_t>(kernels::uint128{word()} * p >> 64);
  return dense;
}

Dense Random::with_profiles(std::uint64_t p, std::size_t rows, std::size_t cols,
                            const reference::Indices& pivot_rows,
                            const reference::Indices& pivot_cols) {
  const auto stairs = [&](const reference::Indices& starts, std::size_t length) {
    Dense dense = matrix(p, starts.size(), length);
    for (std::size_t i = 0; i < starts.size(); ++i) {
      for (std::size_t j = 0; j < starts[i]; ++j) dense.at(i, j) = 0;
      dense.at(i, starts[i]) = between(1, p - 1);
    }
    return dense;
  };
  const Dense left = reference::transpose(stairs(pivot_rows, rows));
  return reference::multiply(left, stairs(pivot_cols, cols));
}

Dense Random::of_rank(std::uint64_t p, std::size_t rows, std::size_t cols, std::size_t rank) {
  reference::Indices pivot_rows = shuffled(rows);
  reference::Indices pivot_cols = shuffled(cols);
  pivot_rows.resize(rank);
  pivot_cols.resize(rank);
  return with_profiles(p, rows, cols, pivot_rows, pivot_cols);
}

Matrix to_matrix(const Dense& dense, std::size_t tile) {
  Matrix matrix(Field(dense.p), dense.rows, dense.cols, tile);
  matrix.view().copy_from(dense.entries, dense.cols);
  return matrix;
}

Dense to_dense(const ConstView& view) {
  Dense dense(view.field().modulus(), view.rows(), view.cols());
  view.copy_to(dense.entries, dense.cols);
  return dense;
}

Dense part_of(const Dense& dense, const Window& window) {
  Dense part(dense.p, window.rows, window.cols);
  for (std::size_t i = 0; i < part.rows; ++i) {
    for (std::size_t j = 0; j < part.cols; ++j)
      part.at(i, j) = dense.at(window.row + i, window.col + j);
  }
  return part;
}

Dense updated(Dense parent, const Window& window, Update update, const Dense& term) {
  for (std::size_t i = 0; i < window.rows; ++i) {
    for (std::size_t j = 0; j < window.cols; ++j) {
      reference::Entry& entry = parent.at(window.row + i, window.col + j);
      if (update == Update::overwrite) entry = 0;
      entry = update == Update::subtract ? reference::subtract(entry, term.at(i, j), parent.p)
                                         : reference::add(entry, term.at(i, j), parent.p);
    }
  }
  return parent;
}

::testing::AssertionResult same(const ConstView& got, const Dense& expected) {
  const Dense dense = to_dense(got);
  if (dense == expected) return ::testing::AssertionSuccess();
  auto failure = ::testing::AssertionFailure();
  failure << dense.rows << " x " << dense.cols << " mod " << dense.p;
  if (dense.rows != expected.rows || dense.cols != expected.cols || dense.p != expected.p) {
    return failure << " should be " << expected.rows << " x " << expected.cols << " mod "
                   << expected.p;
  }
  std::size_t at = 0;
  while (dense.entries[at] == expected.entries[at]) ++at;
  return failure << ": entry (" << at / dense.cols << ", " << at % dense.cols << ") is "
                 << dense.entries[at] << ", and should be " << expected.entries[at];
}

Embedded::Embedded(Random& random, const Dense& inner, std::size_t margin, std::size_t tile)
    : window{random.between(0, margin), random.between(0, margin), inner.rows, inner.cols},
      surroundings(
          updated(random.matrix(inner.p, window.row + inner.rows + 2, window.col + inner.cols + 3),
                  window, Update::overwrite, inner)),
      parent(to_matrix(surroundings, tile)) {}

factor::Context tiny_context(Random& random, std::uint64_t p, const Options& options) {
  factor::Context context(Field(p), options);
  context.cutoffs = {.elimination = random.between(1, 9),
                     .inversion = random.between(1, 6),
                     .strassen = random.between(8, 40),
                     .leaf = random.between(5, 70),
                     .task_cycles = 200,
                     .solve_block = random.between(1, 12),
                     .spare_rows = random.between(0, 1) * random.between(1, 4),
                     .panel = random.between(1, 12),
                     .panel_cycles = random.pick(std::array{0.0, 3e3, 1e18})};
  return context;
}

::testing::AssertionResult multiplies(Random& random, const factor::Context& context, std::size_t m,
                                      std::size_t n, std::size_t k, std::size_t tile) {
  const std::uint64_t p = context.modulus.p;
  const Dense a = random.matrix(p, m, k);
  const Dense b = random.matrix(p, k, n);
  const std::size_t margin = random.between(0, 3) == 0 ? 0 : 70;
  Embedded left(random, a, margin, tile);
  Embedded right(random, b, margin, tile);
  Embedded out(random, random.matrix(p, m, n), margin, tile);
  const Update update = random.pick(updates);
  factor::run(context, [&] {
    factor::multiply(context, {out.view(), update, left.view(), right.view()});
  });
  return same(out.parent, updated(out.surroundings, out.window, update, reference::multiply(a, b)))
         << " (" << m << " x " << k << " x " << n << ", tile " << tile << ", " << context.threads
         << " threads, instruction set " << static_cast<int>(context.isa) << ")";
}

}  // namespace zturbo::testing
