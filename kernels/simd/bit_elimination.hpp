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
  static constexpr std::size_t leap = Search::leap;
  static constexpr std::size_t lanes = Simd::bytes / sizeof(Stripe);

  ZTURBO_INLINE static void copy_lines(std::byte* to, const std::byte* from, std::size_t bytes) {
    std::size_t at = 0;
    do {
      for (std::size_t v = 0; v < line_bytes; v += Simd::bytes)
        store(to + at + v, load<Words>(from + at + v));
      asm("" : "+r"(at));  // Or the loop would become a call, which is slower for so few lines.
    } while ((at += line_bytes) < bytes);
  }

  static void update_later_columns(const Block rows, std::size_t first, const Search& search,
                                   Word* factors, std::byte* space) {
    const std::size_t skipped = first / 512 * 512;
    const Block rest{rows.data + skipped / 8, rows.stride, rows.rows, rows.cols - skipped};
    const Block pivots{space, padded_bytes(rest.cols, 1), search.found, rest.cols};
    alignas(line_bytes) Stripe is_later[line_bytes / sizeof(Stripe)];
    for (std::size_t s = 0; s < line_bytes / sizeof(Stripe); ++s)
      is_later[s] = skipped + width * s >= first ? ~Stripe{0} : 0;
    for (std::size_t g = 0; g < search.found; ++g) {
      copy_lines(pivots.row(g), rest.row(search.pivot_rows[g]), pivots.stride);
      for (std::size_t v = 0; v < line_bytes / Simd::bytes; ++v)
        pivots.row<Words>(g)[v] &= load<Words>(is_later + v * lanes);
    }
    for (std::size_t i = 0; i < rows.rows; ++i) factors[i] = search.added[i];
    FourRussians<Simd>::add_product(
        {reinterpret_cast<std::byte*>(factors), rows.rows, search.found}, pivots, rest);
  }

  /// The other rows keep their order, which the rank profiles rest on.
  static void move_pivots_up(const Block rows, std::size_t* order, const Search& search,
                             std::byte* space) {
    constexpr std::size_t vacated = ~std::size_t{0};
    const std::size_t bytes = padded_bytes(rows.cols, 1);
    std::size_t origins[width];
    std::size_t end = 0;
    for (std::size_t g = 0; g < search.found; ++g) {
      const std::size_t i = search.pivot_rows[g];
      origins[g] = order[i];
      order[i] = vacated;
      if (i != g) copy_lines(space + g * bytes, rows.row(i), bytes);
      if (i >= end) end = i + 1;
    }
    for (std::size_t from = end, to = end; to > search.found;) {
      if (order[--from] == vacated) continue;
      order[--to] = order[from];
      copy_lines(rows.row(to), rows.row(from), bytes);
    }
    for (std::size_t g = 0; g < search.found; ++g) {
      order[g] = origins[g];
      if (search.pivot_rows[g] != g) copy_lines(rows.row(g), space + g * bytes, bytes);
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
    Word* const factors = reinterpret_cast<Word*>(work) + round_up(block.rows, leap);
    auto* const space = reinterpret_cast<std::byte*>(factors + round_up(block.rows, leap));
    for (std::size_t i = 0; i < block.rows; ++i) row_order[i] = i;
    std::size_t rank = 0;
    for (std::size_t col = 0; col < block.cols && rank < block.rows; col += width) {
      const Block rows = block.row_range(rank, block.rows - rank);
      const Search search(rows, col / width, smaller(width, block.cols - col), work);
      if (search.found == 0) continue;
      if (col + width < block.cols) update_later_columns(rows, col + width, search, factors, space);
      for (std::size_t i = 0; i < rows.rows; ++i)
        rows.row<Stripe>(i)[col / width] = search.entries[i];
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
      const std::size_t skipped = is_upper ? first / 512 * 512 : 0;
      const Block part{inverse.data + skipped / 8, inverse.stride, size,
                       is_upper ? size - skipped : first + count};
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
