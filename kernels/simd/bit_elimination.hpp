#pragma once

#include "kernels/row_kernels.hpp"
#include "kernels/simd/four_russians.hpp"
#include "kernels/simd/stripe_search.hpp"

namespace zturbo::kernels::simd {

/// Factors and inverts blocks over GF(2), a stripe of 32 columns at a time. The stripe is worked
/// out by itself, and one sweep of the product's tables then updates all the other columns.
template <InstructionSet Simd>
class BitElimination {
  using Word = std::uint64_t;
  using Words = Vector<Simd, Word>;
  using Search = StripeSearch<Simd>;
  using Stripe = typename Search::Stripe;

  static constexpr std::size_t width = Search::width;
  static constexpr std::size_t top_rows = Search::top_rows;
  static constexpr std::size_t lanes = Simd::bytes / sizeof(Stripe);
  static constexpr std::size_t unit = FourRussians<Simd>::sweep_unit;
  static constexpr std::size_t unit_cols = 8 * unit;
  static constexpr std::size_t unit_stripes = unit / sizeof(Stripe);

  ZTURBO_INLINE static void copy_row(std::byte* to, const std::byte* from, std::size_t bytes) {
    std::size_t at = 0;
    do {
      for (std::size_t v = 0; v < unit; v += Simd::bytes)
        store(to + at + v, load<Words>(from + at + v));
      asm("" : "+r"(at));  // Or the loop would become a call, which is slower for so few lines.
    } while ((at += unit) < bytes);
  }

  static std::size_t row_bytes(const Block rows) { return divide_up(rows.cols, unit_cols) * unit; }

  /// The least that a sweep takes to cover the columns from `col` on.
  static Block swept_from(const Block rows, std::size_t col) {
    const std::size_t skipped = col / unit_cols * unit_cols;
    return {rows.data + skipped / 8, rows.stride, rows.rows, rows.cols - skipped};
  }

  /// Copies the pivots' rows, with zeros in place of their first stripes: at most a unit of those.
  static Block copy_pivots(const Block rows, std::size_t cleared_stripes, const Search& search,
                           std::byte* space) {
    const Block pivots{space, row_bytes(rows), search.found, rows.cols};
    alignas(line_bytes) Stripe is_kept[unit_stripes];
    for (std::size_t s = 0; s < unit_stripes; ++s)
      is_kept[s] = s >= cleared_stripes ? ~Stripe{0} : 0;
    for (std::size_t g = 0; g < search.found; ++g) {
      copy_row(pivots.row(g), rows.row(search.pivot_rows[g]), pivots.stride);
      for (std::size_t v = 0; v < unit / Simd::bytes; ++v)
        pivots.row<Words>(g)[v] &= load<Words>(is_kept + v * lanes);
    }
    return pivots;
  }

  /// out += the sums of pivots that `added` names, one for each row.
  static void add_pivots(const Block out, const Stripe* added, const Block pivots, Word* factors) {
    for (std::size_t i = 0; i < out.rows; ++i) factors[i] = added[i];
    FourRussians<Simd>::add_product({reinterpret_cast<std::byte*>(factors), out.rows, pivots.rows},
                                    pivots, out);
  }

  /// After a search that has been through every row.
  static void update_as_searched(const Block rows, std::size_t col, const Search& search,
                                 Word* factors, std::byte* space) {
    if (const std::size_t later = col + width; later < rows.cols) {
      const Block rest = swept_from(rows, later);
      add_pivots(rest, search.added, copy_pivots(rest, later / width % unit_stripes, search, space),
                 factors);
    }
    search.write_entries();
  }

  /// What a row gains is linear in its stripe, so the stripe itself can index tables of what the
  /// unit rows gain. That takes no pass over the rows but the sweep.
  static void update_by_units(const Block rows, std::size_t col, const Search& search,
                              Word* factors, std::byte* space) {
    const Block rest = swept_from(rows, col);
    const std::size_t stripe = col / width % unit_stripes;
    const Block pivots = copy_pivots(rest, stripe + 1, search, space);
    const Block gains{pivots.row(width), pivots.stride, search.found, pivots.cols};
    __builtin_memset(gains.data, 0, gains.rows * gains.stride);
    add_pivots(gains, search.added + top_rows, pivots, factors);
    const auto stripe_of_pivot = [&](std::size_t g) -> Stripe& {
      return rest.row<Stripe>(search.pivot_rows[g])[stripe];
    };
    for (std::size_t g = 0; g < search.found; ++g) {
      gains.row<Stripe>(g)[stripe] = search.entries[top_rows + g] ^ (1U << g);
      // A pivot's row loses all of its stripe but the part that stays in U.
      stripe_of_pivot(g) ^= search.entries[search.pivot_rows[g]] & ~Stripe{0} << g;
    }
    FourRussians<Simd>::add_own_product(stripe * sizeof(Stripe), gains, rest);
    for (std::size_t g = 0; g < search.found; ++g)
      stripe_of_pivot(g) = search.entries[search.pivot_rows[g]];
  }

  /// The other rows keep their order, which the rank profiles rest on.
  static void move_pivots_up(const Block rows, std::size_t* order, const Search& search,
                             std::byte* space) {
    constexpr std::size_t vacated = ~std::size_t{0};
    const std::size_t bytes = row_bytes(rows);
    std::size_t origins[width];
    std::size_t end = 0;
    for (std::size_t g = 0; g < search.found; ++g) {
      const std::size_t i = search.pivot_rows[g];
      origins[g] = order[i];
      order[i] = vacated;
      if (i != g) copy_row(space + g * bytes, rows.row(i), bytes);
      if (i >= end) end = i + 1;
    }
    for (std::size_t from = end, to = end; to > search.found;) {
      if (order[--from] == vacated) continue;
      order[--to] = order[from];
      copy_row(rows.row(to), rows.row(from), bytes);
    }
    for (std::size_t g = 0; g < search.found; ++g) {
      order[g] = origins[g];
      if (search.pivot_rows[g] != g) copy_row(rows.row(g), space + g * bytes, bytes);
    }
  }

  /// The inverse of the triangle in one stripe of its rows, without its diagonal.
  static void invert_diagonal(bool is_upper, const Block rows, std::size_t stripe, Word* inverse) {
    alignas(line_bytes) Stripe entries[width] = {};
    for (std::size_t i = 0; i < rows.rows; ++i)
      entries[i] =
          rows.row<Stripe>(i)[stripe] & (is_upper ? ~Stripe{1} << i : (Stripe{1} << i) - 1);
    alignas(line_bytes) Stripe sums[width];
    __builtin_memcpy(sums, entries, sizeof sums);
    for (std::size_t n = 0; n < rows.rows; ++n) {
      const std::size_t done = is_upper ? rows.rows - 1 - n : n;
      const Stripe row = sums[done];
      inverse[done] = row;
      for (std::size_t i = 0; i < width; ++i) sums[i] ^= row & (0 - (entries[i] >> done & 1));
    }
  }

 public:
  /// Leaves the columns without a pivot out of `col_order`.
  static std::size_t factor(const Block block, std::byte* work, std::size_t* row_order,
                            std::size_t* col_order) {
    Word* const factors = reinterpret_cast<Word*>(work) + round_up(block.rows, top_rows);
    auto* const space = reinterpret_cast<std::byte*>(factors + round_up(block.rows, top_rows));
    for (std::size_t i = 0; i < block.rows; ++i) row_order[i] = i;
    std::size_t rank = 0;
    for (std::size_t col = 0; col < block.cols && rank < block.rows; col += width) {
      const Block rows = block.row_range(rank, block.rows - rank);
      const Search search(rows, col / width, smaller(width, block.cols - col), work);
      if (search.found == 0) continue;
      (search.has_units ? update_by_units : update_as_searched)(rows, col, search, factors, space);
      move_pivots_up(rows, row_order + rank, search, space);
      for (std::size_t g = 0; g < search.found; ++g) col_order[rank++] = col + search.pivot_cols[g];
    }
    return rank;
  }

  /// Solves for the identity, from the triangle's tip on.
  static void invert(bool is_upper, const Block square, const Block inverse, std::byte* work) {
    const std::size_t size = square.rows;
    const std::size_t stripes = divide_up(size, width);
    auto* const factors = reinterpret_cast<Word*>(work);
    __builtin_memset(inverse.data, 0, size * inverse.stride);
    for (std::size_t step = 0; step < stripes; ++step) {
      const std::size_t stripe = is_upper ? stripes - 1 - step : step;
      const std::size_t first = stripe * width;
      const std::size_t count = smaller(width, size - first);
      // Only these columns of the stripe's rows can be other than zero.
      const Block part = is_upper ? swept_from(inverse, first)
                                  : Block{inverse.data, inverse.stride, size, first + count};
      const Block own = part.row_range(first, count);
      for (std::size_t i = 0; i < count; ++i)
        inverse.row<Stripe>(first + i)[stripe] = Stripe{1} << i;
      invert_diagonal(is_upper, square.row_range(first, count), stripe, factors);
      // The tables are complete before a sweep changes the rows that they came from.
      FourRussians<Simd>::add_product({work, count, count}, own, own);
      const std::size_t pending = is_upper ? 0 : first + count;
      const std::size_t rows = is_upper ? first : size - pending;
      if (rows == 0) break;
      for (std::size_t i = 0; i < rows; ++i) factors[i] = square.row<Stripe>(pending + i)[stripe];
      FourRussians<Simd>::add_product({work, rows, count}, own, part.row_range(pending, rows));
    }
  }
};

}  // namespace zturbo::kernels::simd
