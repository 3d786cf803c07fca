#include "layout/permutation.hpp"

#include <algorithm>
#include <bit>
#include <numeric>

#include "layout/transfer.hpp"

namespace zturbo::layout {

using Word = std::uint64_t;

Order identity_order(std::size_t size) {
  Order order(size);
  std::iota(order.begin(), order.end(), 0);
  return order;
}

Order inverse_order(std::span<const std::size_t> order) {
  Order inverse(order.size());
  for (std::size_t i = 0; i < order.size(); ++i) inverse[order[i]] = i;
  return inverse;
}

bool is_permutation(std::span<const std::size_t> order) {
  std::vector<bool> seen(order.size());
  for (const std::size_t source : order) {
    if (source >= order.size() || seen[source]) return false;
    seen[source] = true;
  }
  return true;
}

bool is_odd(std::span<const std::size_t> order) {
  std::vector<bool> seen(order.size());
  bool odd = false;
  for (std::size_t first = 0; first < order.size(); ++first) {
    seen[first] = true;
    for (std::size_t i = order[first]; !seen[i]; i = order[i], odd = !odd) seen[i] = true;
  }
  return odd;
}

void reorder(Order& items, std::size_t first, std::span<const std::size_t> order) {
  const auto range = std::span(items).subspan(first, order.size());
  const Order before(range.begin(), range.end());
  for (std::size_t i = 0; i < order.size(); ++i) range[i] = before[order[i]];
}

RowShuffle::RowShuffle(std::span<const std::size_t> order) {
  std::vector<bool> seen(order.size());
  for (std::size_t first = 0; first < order.size(); ++first) {
    if (order[first] == first || seen[first]) continue;
    for (std::size_t i = first; !seen[i]; i = order[i]) {
      seen[i] = true;
      cycles_.push_back(i);
    }
    cycle_ends_.push_back(cycles_.size());
  }
}

void RowShuffle::apply(const View& view) const {
  thread_local Scratch scratch;
  const std::size_t width = 8192 * 8 / bits_of(view);
  for (std::size_t col = 0; col < view.cols(); col += width) {
    const std::size_t cols = std::min(width, view.cols() - col);
    const auto row = [&](std::size_t at) { return view.window({cycles_[at], col, 1, cols}); };
    const Block both = scratch.block(2, cols, bits_of(view));
    const Block first = both.row_range(0, 1);
    const Block moving = both.row_range(1, 1);
    std::size_t at = 0;
    for (const std::size_t end : cycle_ends_) {
      read(row(at), first);
      for (; at + 1 < end; ++at) {
        read(row(at + 1), moving);
        scatter(moving, row(at));
      }
      scatter(first, row(at++));
    }
  }
}

ColumnShuffle::ColumnShuffle(std::span<const std::size_t> order, const ConstView& like)
    : group_(64 / bits_of(like)) {
  find_stretches(order, like);
  if (stretches_.empty()) return;
  stride_ = kernels::padded_bytes(words_ * group_, bits_of(like)) / sizeof(Word) | 8;
  const int group_bits = std::countr_zero(group_);
  const auto offset = [&](std::size_t col, std::size_t stride) {
    const auto after = std::partition_point(stretches_.begin(), stretches_.end(),
                                            [col](const Stretch& s) { return s.col <= col; });
    const std::size_t within = col - after[-1].col;
    return (within & (group_ - 1)) * stride + after[-1].word + (within >> group_bits);
  };
  sources_.resize(group_ * words_);
  for (const Stretch& stretch : stretches_) {
    for (std::size_t col = stretch.col; col < stretch.col + stretch.cols; ++col) {
      sources_[offset(col, words_)] = offset(order[col], stride_);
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

void ColumnShuffle::apply(const View& view, const kernels::RowKernels& kernels) const {
  if (stretches_.empty()) return;
  thread_local Scratch scratch;
  const unsigned bits = bits_of(view);
  const std::size_t stride = stride_ * sizeof(Word);
  const Block before{scratch.bytes(2 * group_ * stride), stride, group_, words_ * group_};
  const Block after{before.row(group_), stride, group_, before.cols};
  for (std::size_t row = 0; row < view.rows(); row += group_) {
    const std::size_t rows = std::min(group_, view.rows() - row);
    for (const Stretch& s : stretches_) {
      read(view.window({row, s.col, rows, s.cols}), {before.data + s.word * sizeof(Word), stride});
    }
    kernels.transpose_squares(bits, before);
    const Word* const from = before.row<Word>(0);
    const std::size_t* source = sources_.data();
    for (std::size_t i = 0; i < after.rows; ++i) {
      for (Word& to : std::span(after.row<Word>(i), words_)) to = from[*source++];
    }
    kernels.transpose_squares(bits, after);
    for (const Stretch& s : stretches_) {
      scatter({after.data + s.word * sizeof(Word), stride},
              view.window({row, s.col, rows, s.cols}));
    }
  }
}

}  // namespace zturbo::layout
