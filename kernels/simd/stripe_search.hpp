#pragma once

#include "kernels/simd/vector.hpp"

namespace zturbo::kernels::simd {

/// Over GF(2), the elimination of one stripe of 32 columns from the rows that have no pivot yet.
template <InstructionSet Simd>
class StripeSearch {
  using Word = std::uint64_t;

 public:
  using Stripe = std::uint32_t;
  static constexpr std::size_t width = 32;
  /// The rows that a search for a pivot passes over at once.
  static constexpr std::size_t leap = 64;

  StripeSearch(const Block rows, std::size_t stripe, std::size_t cols, std::byte* work)
      : rows_(rows),
        stripe_(stripe),
        entries(reinterpret_cast<Stripe*>(work)),
        added(entries + round_up(rows.rows, leap)) {
    if (rows.rows >= rows_for_tables && eliminate_from_the_top(cols)) return;
    read(rows.rows);
    eliminate<false>(cols, rows.rows);
  }

 private:
  using Stripes = Vector<Simd, Stripe>;

  static constexpr std::size_t lanes = Simd::bytes / sizeof(Stripe);
  /// Tables pay for themselves over this many rows.
  static constexpr std::size_t rows_for_tables = 4 * leap;

  void read(std::size_t count) {
    count_ = count;
    for (std::size_t i = 0; i < count; i += lanes) store(added + i, Stripes{});
    for (std::size_t i = count / lanes * lanes; i < round_up(count, leap); i += lanes)
      store(entries + i, Stripes{});
    for (std::size_t i = 0; i < count; ++i) entries[i] = rows_.row<Stripe>(i)[stripe_];
  }

  /// The pivot of each column is its first entry that is left in the rows that were read.
  template <bool stops_at_a_gap>
  void eliminate(std::size_t cols, std::size_t updated_rows) {
    Stripe pivot_entries[width];
    Stripe pivot_added[width];
    Word is_pivot = 0;  // For the first rows, so that searches can start after them.
    found = 0;
    for (unsigned col = 0; col < cols; ++col) {
      const std::size_t i = first_with_bit(__builtin_ctzll(~is_pivot), col);
      if (i >= count_ && stops_at_a_gap) return;
      if (i >= count_) continue;
      if (i < 64) is_pivot |= Word{1} << i;
      pivot_rows[found] = i;
      pivot_cols[found] = col;
      pivot_entries[found] = entries[i];
      pivot_added[found] = added[i];
      // This also clears the rest of the pivot's own row, which keeps it out of later searches.
      add_where_set(i, updated_rows, col, entries[i] & ~Stripe{1} << col,
                    added[i] | Stripe{1} << found);
      ++found;
    }
    for (std::size_t g = 0; g < found; ++g) {
      entries[pivot_rows[g]] = pivot_entries[g];
      added[pivot_rows[g]] = pivot_added[g];
    }
  }

  /// In a dense block the first rows hold every pivot. The others then all undergo one linear
  /// map, which is found by eliminating from the unit rows too, and applied a byte at a time.
  bool eliminate_from_the_top(std::size_t cols) {
    read(leap);
    for (std::size_t bit = 0; bit < width; ++bit) {
      entries[leap + bit] = Stripe{1} << bit;
      added[leap + bit] = 0;
    }
    eliminate<true>(cols, leap + width);
    if (found < cols) return false;

    alignas(line_bytes) Word images[sizeof(Stripe)][256];
    for (std::size_t byte = 0; byte < sizeof(Stripe); ++byte) {
      images[byte][0] = 0;
      ZTURBO_UNROLL
      for (std::size_t bit = 0; bit < 8; ++bit) {
        const std::size_t unit = leap + 8 * byte + bit;
        const Word image = Word{added[unit]} << 32 | entries[unit];
        for (std::size_t n = 0; n < 1U << bit; ++n)
          images[byte][(1U << bit) + n] = images[byte][n] ^ image;
      }
    }
    const Block rows = rows_;
    Stripe* __restrict const to_entries = entries;
    Stripe* __restrict const to_added = added;
    const std::byte* from = rows.row(leap) + stripe_ * sizeof(Stripe);
    for (std::size_t i = leap; i < rows.rows; ++i, from += rows.stride) {
      auto bits = load<Stripe>(from);
      asm("" : "+r"(bits));  // Vectorised, the look-ups would be slower.
      const Word image = images[0][bits & 0xff] ^ images[1][bits >> 8 & 0xff] ^
                         images[2][bits >> 16 & 0xff] ^ images[3][bits >> 24];
      to_entries[i] = static_cast<Stripe>(image);
      to_added[i] = static_cast<Stripe>(image >> 32);
    }
    return true;
  }

  template <std::size_t count>
  [[nodiscard]] ZTURBO_INLINE bool any_has_bit(std::size_t first, unsigned col) const {
    Stripe any = 0;
    for (std::size_t j = 0; j < count; ++j) any |= entries[first + j];
    return (any >> col & 1) != 0;
  }

  /// The entries are padded with zeros to whole leaps.
  [[nodiscard]] std::size_t first_with_bit(std::size_t i, unsigned col) const {
    constexpr std::size_t hop = 8;
    for (; i < count_; ++i) {
      if (i % hop == 0 && i != 0) {
        while (i < count_ && i % leap != 0 && !any_has_bit<hop>(i, col)) i += hop;
        while (i < count_ && i % leap == 0 && !any_has_bit<leap>(i, col)) i += leap;
        while (i < count_ && !any_has_bit<hop>(i, col)) i += hop;
        if (i >= count_) break;
      }
      if (any_has_bit<1>(i, col)) return i;
    }
    return count_;
  }

  void add_where_set(std::size_t first, std::size_t count, unsigned col, Stripe row,
                     Stripe rows_in_it) const {
    auto* const bits = reinterpret_cast<Stripes*>(entries);
    auto* const sums = reinterpret_cast<Stripes*>(added);
    for (std::size_t v = first / lanes, end = divide_up(count, lanes); v < end; ++v) {
      const auto is_set =
          bits_as<Stripes>(bits_as<Vector<Simd, std::int32_t>>(bits[v] << (31 - col)) >> 31);
      bits[v] ^= is_set & row;
      sums[v] ^= is_set & rows_in_it;
    }
  }

  Block rows_;
  std::size_t stripe_;
  /// The rows that were read.
  std::size_t count_ = 0;

 public:
  /// Each row's stripe, which keeps the multipliers in the pivots' columns.
  Stripe* entries;
  /// For each row, bit g says whether it takes pivot row g as that was before the stripe.
  Stripe* added;
  std::size_t found = 0;
  std::size_t pivot_rows[width];
  unsigned pivot_cols[width];
};

}  // namespace zturbo::kernels::simd
