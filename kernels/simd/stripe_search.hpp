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
  /// The first rows of a dense block, which hold every pivot.
  static constexpr std::size_t top_rows = 64;

  StripeSearch(const Block rows, std::size_t stripe, std::size_t cols, std::byte* work)
      : rows_(rows),
        stripe_(stripe),
        entries(reinterpret_cast<Stripe*>(work)),
        added(entries + round_up(rows.rows, top_rows)) {
    has_units = rows.rows >= rows_for_units && eliminate_from_the_top(cols);
    if (has_units) return;
    read(rows.rows);
    eliminate<false>(cols, rows.rows);
  }

  /// For a search without unit rows.
  void write_entries() const {
    copy_stripes(rows_.row<Stripe>(0) + stripe_, rows_.stride, entries, sizeof(Stripe), count_);
  }

 private:
  using Stripes = Vector<Simd, Stripe>;

  static constexpr std::size_t lanes = Simd::bytes / sizeof(Stripe);
  /// The rows that a search for a pivot tests at once.
  static constexpr std::size_t hop = 32;
  /// The unit rows pay for themselves over this many others.
  static constexpr std::size_t rows_for_units = 4 * top_rows;

  /// Its arguments stay in registers, where members would be loaded again after each store.
  ZTURBO_INLINE static void copy_stripes(void* to, std::size_t to_stride, const void* from,
                                         std::size_t from_stride, std::size_t count) {
    for (std::size_t i = 0; i < count; ++i) {
      store(static_cast<std::byte*>(to) + i * to_stride,
            load<Stripe>(static_cast<const std::byte*>(from) + i * from_stride));
    }
  }

  void read(std::size_t count) {
    count_ = count;
    for (std::size_t i = 0; i < count; i += lanes) store(added + i, Stripes{});
    for (std::size_t i = count / lanes * lanes; i < round_up(count, top_rows); i += lanes)
      store(entries + i, Stripes{});
    copy_stripes(entries, sizeof(Stripe), rows_.row<Stripe>(0) + stripe_, rows_.stride, count);
  }

  /// The pivot of each column is its first entry that is left in the rows that were read.
  template <bool stops_at_a_gap>
  void eliminate(std::size_t cols, std::size_t updated_rows) {
    Stripe pivot_entries[width];
    Stripe pivot_added[width];
    Word is_pivot = 0;  // For the first rows, so that searches can start after them.
    Stripe may_have_pivots = ~Stripe{0};
    found = 0;
    for (unsigned col = 0; col < cols; ++col) {
      if (!stops_at_a_gap && (may_have_pivots >> col & 1) == 0) continue;
      const std::size_t i = first_with_bit(__builtin_ctzll(~is_pivot), col);
      if (i >= count_ && stops_at_a_gap) return;
      if (i >= count_) {
        may_have_pivots = columns_with_ones();  // No sum of rows can add to them.
        continue;
      }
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
  /// map, which is found by eliminating from the unit rows too.
  bool eliminate_from_the_top(std::size_t cols) {
    read(top_rows);
    for (std::size_t bit = 0; bit < width; ++bit) {
      entries[top_rows + bit] = Stripe{1} << bit;
      added[top_rows + bit] = 0;
    }
    eliminate<true>(cols, top_rows + width);
    return found == cols;
  }

  /// All ones in the lanes that have this bit.
  ZTURBO_INLINE static Stripes has_bit(Stripes stripes, unsigned col) {
    return bits_as<Stripes>(bits_as<Vector<Simd, std::int32_t>>(stripes << (31 - col)) >> 31);
  }

  [[nodiscard]] Stripe columns_with_ones() const {
    Stripes ones{};
    for (std::size_t i = 0; i < count_; i += lanes) ones |= load<Stripes>(entries + i);
    return or_of_lanes<Simd>(ones);
  }

  /// No row before `start` has the bit. If no other has, the result is `count_` or more. Testing
  /// many rows at once spares a dense block a branch that no CPU can predict.
  [[nodiscard]] std::size_t first_with_bit(std::size_t start, unsigned col) const {
    Stripes lane_bits;
    for (std::size_t l = 0; l < lanes; ++l) lane_bits[l] = 1U << l;
    for (std::size_t first = start / lanes * lanes; first < count_; first += hop) {
      Stripes hits{};
      ZTURBO_UNROLL
      for (std::size_t i = 0; i < hop; i += lanes)
        hits |= has_bit(load<Stripes>(entries + first + i), col) & lane_bits << i;
      if (const Stripe rows = or_of_lanes<Simd>(hits); rows != 0)
        return first + __builtin_ctz(rows);
    }
    return count_;
  }

  void add_where_set(std::size_t first, std::size_t count, unsigned col, Stripe row,
                     Stripe rows_in_it) const {
    auto* const bits = reinterpret_cast<Stripes*>(entries);
    auto* const sums = reinterpret_cast<Stripes*>(added);
    for (std::size_t v = first / lanes, end = divide_up(count, lanes); v < end; ++v) {
      const Stripes is_set = has_bit(bits[v], col);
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
  /// If so, only the first `top_rows` rows were read, and the unit rows follow them in those two.
  bool has_units = false;
  std::size_t found = 0;
  std::size_t pivot_rows[width];
  unsigned pivot_cols[width];
};

}  // namespace zturbo::kernels::simd
