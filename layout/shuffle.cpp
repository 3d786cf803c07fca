#include "layout/shuffle.hpp"

#include <algorithm>
#include <cstring>

#include "layout/permutation.hpp"
#include "layout/transfer.hpp"

namespace zturbo::layout {

using Word = std::uint64_t;

/// Runs of columns are copied in pieces of this size, in so many rows at a time.
constexpr std::size_t copy_bytes = 16;
constexpr std::size_t copied_rows = 8;

std::vector<RowShuffle> RowShuffle::stages(std::span<const std::size_t> order,
                                           std::size_t longest) {
  std::size_t first = first_moved(order);
  if (first == order.size()) return {};
  std::vector<RowShuffle> stages(2);
  RowShuffle& pieces = stages[0];
  RowShuffle& links = stages[1];
  // A row that has been listed is marked as one that stays.
  std::vector<std::size_t> sources(order.begin(), order.end());
  pieces.cycles_.reserve(order.size() - first);
  for (; first < order.size(); ++first) {
    if (sources[first] == first) continue;
    const auto cut = [&] {
      links.cycles_.push_back(pieces.cycles_.back());
      pieces.end_cycle();
    };
    for (std::size_t i = first; sources[i] != i; i = std::exchange(sources[i], i)) {
      if (pieces.cycles_.size() - pieces.edges_.back() == longest) cut();
      pieces.cycles_.push_back(i);
    }
    if (links.cycles_.size() == links.edges_.back()) {
      pieces.end_cycle();
    } else {
      cut();
      links.end_cycle();
    }
  }
  if (links.size() == 0) stages.pop_back();
  return stages;
}

void RowShuffle::end_cycle() {
  longest_cycle_ = std::max(longest_cycle_, cycles_.size() - edges_.back());
  edges_.push_back(cycles_.size());
}

void RowShuffle::apply(const View& view, std::size_t first, std::size_t count) const {
  const std::span ends(std::upper_bound(edges_.begin(), edges_.end(), first),
                       std::upper_bound(edges_.begin(), edges_.end(), first + count));
  if (ends.empty()) return;
  // A long cycle jumps about, and the CPU cannot foresee its rows.
  constexpr std::size_t ahead = 12;
  const Storage& storage = Storage::of(view);
  const Window& window = window_of(view);
  const unsigned bits = storage.bits();
  const std::size_t tile_cols = storage.layout().tile().cols();
  constexpr std::size_t most_bytes = 1024;
  // A strip lies in one column of tiles, and is either whole bytes or a part of one word.
  for (std::size_t col = window.col, end = col + window.cols, cols = 0; col < end; col += cols) {
    cols = std::min({end - col, tile_cols - col % tile_cols, most_bytes * 8 / bits});
    const auto bit = [&](std::size_t row) {
      return storage.layout().offset(window.row + row, col) * bits;
    };
    const auto start = [&](std::size_t row) { return storage.data() + bit(row) / 8; };
    const auto follow_cycles = [&](auto save, auto move, auto restore) {
      std::size_t at = ends.data()[-1];
      for (const std::size_t stop : ends) {
        save(cycles_[at]);
        for (; at + 1 < stop; ++at) {
          if (at + ahead < ends.back()) __builtin_prefetch(start(cycles_[at + ahead]), 1);
          move(cycles_[at], cycles_[at + 1]);
        }
        restore(cycles_[at++]);
      }
    };
    if (bits == 1 && (col % 64 != 0 || cols < 64)) {
      cols = std::min(cols, 64 - col % 64);
      auto* const words = reinterpret_cast<Word*>(storage.data());
      const auto get = [&](std::size_t row) {
        return load_shared(words[bit(row) / 64]) >> bit(row) % 64;
      };
      const auto put = [&](std::size_t row, Word field) {
        store_shared(words[bit(row) / 64], field << bit(row) % 64, low_bits(cols) << bit(row) % 64);
      };
      Word saved = 0;
      follow_cycles([&](std::size_t row) { saved = get(row); },
                    [&](std::size_t to, std::size_t from) { put(to, get(from)); },
                    [&](std::size_t row) { put(row, saved); });
    } else {
      if (bits == 1) cols -= cols % 64;
      const std::size_t bytes = cols * bits / 8;
      std::byte saved[most_bytes];
      follow_cycles(
          [&](std::size_t row) { std::memcpy(saved, start(row), bytes); },
          [&](std::size_t to, std::size_t from) { std::memcpy(start(to), start(from), bytes); },
          [&](std::size_t row) { std::memcpy(start(row), saved, bytes); });
    }
  }
}

ColumnShuffle::ColumnShuffle(std::span<const std::size_t> order, const ConstView& like)
    : group_(64 / bits_of(like)) {
  find_stretches(order, like);
  if (stretches_.empty()) return;
  // An odd number of lines, with room for the last copy's excess.
  stride_ = kernels::round_up(words_ + copy_bytes / sizeof(Word), 8) | 8;
  bits_of(like) == 1 ? list_sources(order) : list_copies(order);
}

std::size_t ColumnShuffle::place_of(std::size_t col) const {
  const auto after = std::partition_point(stretches_.begin(), stretches_.end(),
                                          [col](const Stretch& s) { return s.col <= col; });
  return after[-1].word * group_ + col - after[-1].col;
}

void ColumnShuffle::list_copies(std::span<const std::size_t> order) {
  const std::size_t entry_bytes = sizeof(Word) / group_;
  for (const Stretch& stretch : stretches_) {
    for (std::size_t j = 0, run = 0; j < stretch.cols; j += run) {
      const std::size_t* const source = &order[stretch.col + j];
      const std::size_t longest = std::min(copy_bytes / entry_bytes, stretch.cols - j);
      for (run = 1; run < longest && source[run] == *source + run;) ++run;
      copies_.push_back(
          {stretch.word * sizeof(Word) + j * entry_bytes, place_of(*source) * entry_bytes});
    }
  }
}

void ColumnShuffle::list_sources(std::span<const std::size_t> order) {
  sources_.resize(size());
  for (const Stretch& stretch : stretches_) {
    for (std::size_t j = 0; j < stretch.cols; ++j) {
      const std::size_t source = order[stretch.col + j];
      const std::size_t offset = source - stretch.col;
      const std::size_t from =
          offset < stretch.cols ? stretch.word * group_ + offset : place_of(source);
      sources_[j % 64 * words_ + stretch.word + j / 64] = from % 64 * stride_ + from / 64;
    }
  }
}

void ColumnShuffle::find_stretches(std::span<const std::size_t> order, const ConstView& like) {
  const std::size_t tolerated_gap = 4 * group_ + 16;
  // Over GF(2), whole words of the parent need neither shifts nor atomic writes.
  const std::size_t unit = bits_of(like) == 1 ? 64 : 1;
  const std::size_t phase = window_of(like).col % unit;
  for (std::size_t col = 0; col < order.size(); ++col) {
    if (order[col] == col) continue;
    const std::size_t behind = (col + phase) & (unit - 1);
    const std::size_t begin = col - std::min(col, behind);
    const std::size_t end = std::min(order.size(), col + unit - behind);
    if (stretches_.empty() ||
        begin > stretches_.back().col + stretches_.back().cols + tolerated_gap) {
      stretches_.push_back({begin, 0, 0});
    }
    stretches_.back().cols = end - stretches_.back().col;
    col = end - 1;
  }
  for (Stretch& stretch : stretches_) {
    stretch.word = words_;
    words_ += kernels::divide_up(stretch.cols, group_);
  }
}

void ColumnShuffle::copy_runs(const Block& before, const Block& after) const {
  const std::size_t stride = before.stride;
  const std::byte* const from = before.data;
  std::byte* const to = after.data;
  for (const Copy copy : copies_) {
#pragma GCC unroll copied_rows
    for (std::size_t i = 0; i < copied_rows; ++i)
      std::memcpy(to + copy.to + i * stride, from + copy.from + i * stride, copy_bytes);
  }
}

void ColumnShuffle::move_bits(const Block& before, const Block& after,
                              const kernels::RowKernels& kernels) const {
  kernels.transpose_squares(1, before);
  const Word* const from = before.row<Word>(0);
  const std::size_t* source = sources_.data();
  for (std::size_t i = 0; i < after.rows; ++i) {
    for (Word& to : std::span(after.row<Word>(i), words_)) to = from[*source++];
  }
  kernels.transpose_squares(1, after);
}

void ColumnShuffle::apply(const View& view, const kernels::RowKernels& kernels) const {
  if (stretches_.empty()) return;
  thread_local Scratch scratch;
  const bool is_binary = bits_of(view) == 1;
  const std::size_t height = is_binary ? 64 : copied_rows;
  const std::size_t stride = stride_ * sizeof(Word);
  const Block before{scratch.bytes(2 * height * stride), stride, height, size()};
  const Block after{before.row(height), stride, height, size()};
  for (std::size_t row = 0; row < view.rows(); row += height) {
    const std::size_t rows = std::min(height, view.rows() - row);
    for (const Stretch& s : stretches_) {
      read(view.window({row, s.col, rows, s.cols}), {before.data + s.word * sizeof(Word), stride});
    }
    is_binary ? move_bits(before, after, kernels) : copy_runs(before, after);
    for (const Stretch& s : stretches_) {
      scatter({after.data + s.word * sizeof(Word), stride},
              view.window({row, s.col, rows, s.cols}));
    }
  }
}

}  // namespace zturbo::layout
