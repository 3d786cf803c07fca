// A block of the right operand stays in the cache while the panels of the left one go by.
//
//                       +---+###+---+
//                       |   |###|   |
//                       +---+###+---+
//     +-----------+     +---+---+---+
//     |###########|     |   |###|   |      out's part += panel * block
//     +-----------+     +---+---+---+
//     |           |     |   |   |   |
//     +-----------+     +---+---+---+

#include "factor/product/slab.hpp"

#include <cstring>
#include <numeric>
#include <utility>

#include "layout/transfer.hpp"

namespace zturbo::factor {
namespace {

using kernels::Block;
using kernels::Packed;
using kernels::Pass;
using kernels::Plan;
using kernels::ProductKernel;
using layout::col_range;
using layout::row_range;

/// An axis in parts of one size, apart from the first and the last.
struct Parts {
  [[nodiscard]] std::size_t count() const { return 1 + kernels::divide_up(length - first, size); }

  /// visit(start, length) for each, in order.
  template <class Visit>
  void for_each(Visit&& visit) const {
    for (std::size_t start = 0, part = first; start < length; start += std::exchange(part, size))
      visit(start, std::min(part, length - start));
  }

  std::size_t length;
  std::size_t size;
  std::size_t first = std::min(size, length);
};

/// Cuts at the multiples of `size` in the parent, unless that takes a part more out of only a few.
Parts on_the_grid_or(Parts even, std::size_t start, std::size_t size, bool can_spare_a_part) {
  const Parts aligned{even.length, size, std::min(even.length, size - start % size)};
  return can_spare_a_part || aligned.count() == kernels::divide_up(even.length, size) ? aligned
                                                                                      : even;
}

Parts block_columns(const Plan& plan, std::size_t passes, const Product& slab) {
  const kernels::Cutting& cutting = plan.kernel->cutting;
  const std::size_t widest = plan.block_cols(passes * slab.k());
  if (slab.n() <= widest) return {slab.n(), slab.n()};
  // Only blocks of whole lines can be updated in place.
  const std::size_t lines =
      std::lcm(cutting.block_unit, kernels::padded_cols(1, layout::bits_of(slab.out)));
  const Parts even{slab.n(),
                   even_part(slab.n(), widest, lines <= widest ? lines : cutting.block_unit)};
  if (!cutting.realigns_blocks) return even;
  return on_the_grid_or(even, layout::window_of(slab.out).col, even.size,
                        slab.n() >= 16 * plan.blocking.col_unit);
}

/// Whether most of the output's columns are in blocks of whole lines.
bool lies_on_lines(const Parts& blocks, const ConstView& out) {
  const std::size_t line = kernels::padded_cols(1, layout::bits_of(out));
  std::size_t whole = 0;
  blocks.for_each([&](std::size_t col, std::size_t cols) {
    if ((layout::window_of(out).col + col) % line == 0 && cols % line == 0) whole += cols;
  });
  return 2 * whole > blocks.length;
}

Parts panel_rows(const Plan& plan, const Parts& blocks, const Product& slab) {
  const kernels::Blocking& blocking = plan.blocking;
  const Parts even{slab.m(), even_part(slab.m(), blocking.panel_rows, blocking.row_unit)};
  // A panel that is taller than a tile gains more by its height than it loses by being copied.
  const std::size_t height = blocking.panel_rows;
  if (!plan.kernel->cutting.realigns_blocks || slab.m() <= height ||
      height > layout::tile_of(slab.out).rows() || !lies_on_lines(blocks, slab.out)) {
    return even;
  }
  return on_the_grid_or(even, layout::window_of(slab.out).row, height, slab.m() >= 4 * height);
}

/// An operand packed once for each pass, `step` bytes apart.
struct Forms {
  [[nodiscard]] Packed operator[](std::size_t pass) const {
    return {data + pass * step, rows, cols};
  }

  std::byte* data;
  std::size_t step;
  std::size_t rows;
  std::size_t cols;
};

/// Packs as many rows as `to` has, from `first` on.
void pack(const ProductKernel& kernel, ProductKernel::Pack* pack_strip,
          std::span<const Pass> passes, layout::RowReader& source, std::size_t first,
          const Forms& to) {
  for (std::size_t row = 0; row < to.rows; row += kernels::strip_rows) {
    const Block strip = source.rows(first + row, std::min(kernels::strip_rows, to.rows - row));
    const kernels::Destination next = kernel.fetches_ahead
                                          ? source.place_of(first + row + strip.rows, strip.rows)
                                          : kernels::Destination{};
    for (std::size_t t = 0; t < passes.size(); ++t) {
      Packed packed = to[t];
      if (next.pieces != nullptr) packed.next_strip = &next;
      pack_strip(passes[t], strip, row, packed);
    }
  }
}

struct Workspace {
  layout::Scratch strip;
  layout::Scratch out;
  layout::Scratch left;
  layout::Scratch right;
};

/// The panels of the left operand. Each is packed on first use, and kept if other blocks follow.
class LeftPanels {
 public:
  LeftPanels(const ProductKernel& kernel, std::span<const Pass> passes, const ConstView& left,
             Parts rows, bool keeps_them, Workspace& space)
      : kernel_(kernel),
        passes_(passes),
        left_(left),
        reader_(left_, space.strip),
        form_bytes_(kernel.left_bytes(passes.front(), rows.size, left.cols())),
        panel_step_(keeps_them ? passes.size() * form_bytes_ : 0),
        data_(space.left.bytes(passes.size() * form_bytes_ +
                               (keeps_them ? (rows.count() - 1) * panel_step_ : 0))) {}

  Forms panel(std::size_t index, std::size_t row, std::size_t rows, bool is_new) {
    Forms forms{data_ + index * panel_step_, form_bytes_, rows, left_.cols()};
    if (kernel_.pack_left != nullptr) {
      if (is_new) pack(kernel_, kernel_.pack_left, passes_, reader_, row, forms);
      return forms;
    }
    // Rows of one whole tile are a plain operand as they lie.
    const ConstView source = row_range(left_, row, rows);
    const Block plain = kernels::plain_block(forms[0], layout::bits_of(left_));
    if (const auto stored = layout::borrow(source); stored && stored->stride == plain.stride) {
      forms.data = stored->data;
    } else if (is_new) {
      layout::gather(source, plain);
    }
    return forms;
  }

 private:
  const ProductKernel& kernel_;
  std::span<const Pass> passes_;
  ConstView left_;
  layout::RowReader reader_;
  std::size_t form_bytes_;
  std::size_t panel_step_;
  std::byte* data_;
};

Forms pack_block(const ProductKernel& kernel, std::span<const Pass> passes, const ConstView& right,
                 Workspace& space) {
  const std::size_t bytes = kernel.right_bytes(passes.front(), right.rows(), right.cols());
  const Forms forms{space.right.bytes(passes.size() * bytes), bytes, right.rows(), right.cols()};
  if (kernel.pack_right == nullptr) {
    layout::gather(right, kernels::plain_block(forms[0], layout::bits_of(right)));
  } else {
    layout::RowReader reader(right, space.strip);
    pack(kernel, kernel.pack_right, passes, reader, 0, forms);
  }
  return forms;
}

void set_to_zero(const Block& block, unsigned bits) {
  const std::size_t bytes = kernels::padded_bytes(block.cols, bits);
  if (bytes == block.stride) return void(std::memset(block.data, 0, block.rows * bytes));
  for (std::size_t i = 0; i < block.rows; ++i) std::memset(block.row(i), 0, bytes);
}

/// The output's columns under one block. A panel is updated in its tiles if the kernel can take
/// them as they lie, and otherwise in a copy of one or a few panels. They have to come in order.
class OutputColumns {
 public:
  OutputColumns(const ProductKernel& kernel, std::span<const Pass> passes, const Product& slab,
                std::size_t col, std::size_t cols, std::size_t panel_rows, layout::Scratch& scratch)
      : kernel_(kernel),
        passes_(passes),
        view_(col_range(slab.out, col, cols)),
        tiles_(view_),
        zeros_(slab.zeros.at(0, col, 0)),
        overwrites_(slab.update == Update::overwrite),
        panel_rows_(panel_rows),
        scratch_(scratch) {}

  void accumulate(std::size_t row, const Forms& left, const Forms& right) {
    if (copy_.rows == 0) {
      const auto [pieces, first_row] = tiles_.holding(row, left.rows);
      if (pieces.size() == 1 || (pieces.size() > 1 && kernel_.takes_pieces))
        return accumulate_in(pieces, first_row, row, left, right);
      // An irregular first panel is copied alone, so that every copy ends where a panel does.
      const bool is_regular = left.rows == panel_rows_;
      copy_ = scratch_.block(is_regular ? layout::rows_to_copy(view_, row, left.rows) : left.rows,
                             view_.cols(), layout::bits_of(view_));
      copied_from_ = row;
      if (!overwrites_) layout::gather(copied_rows(), copy_);
    }
    accumulate_in({&copy_, 1}, row - copied_from_, row, left, right);
    if (row + left.rows < copied_from_ + copy_.rows) return;
    layout::scatter(copy_, copied_rows());
    copy_.rows = 0;
  }

 private:
  [[nodiscard]] View copied_rows() const { return row_range(view_, copied_from_, copy_.rows); }

  void accumulate_in(std::span<const Block> pieces, std::size_t first_row, std::size_t row,
                     const Forms& left, const Forms& right) const {
    if (overwrites_) {
      for (const Block& piece : pieces)
        set_to_zero(piece.row_range(first_row, left.rows), passes_.front().modulus.bits);
    }
    const kernels::Destination out{pieces.data(), first_row, left.rows, right.cols,
                                   zeros_.at(row, 0, 0)};
    for (std::size_t t = 0; t < passes_.size(); ++t)
      kernel_.accumulate(passes_[t], left[t], right[t], out);
  }

  const ProductKernel& kernel_;
  std::span<const Pass> passes_;
  View view_;
  layout::TileRow tiles_;
  KnownZeros zeros_;
  bool overwrites_;
  std::size_t panel_rows_;
  layout::Scratch& scratch_;
  Block copy_;
  std::size_t copied_from_ = 0;
};

}  // namespace

void multiply_slab(const Plan& plan, std::span<const Pass> passes, const Product& slab) {
  thread_local Workspace space;
  const ProductKernel& kernel = *plan.kernel;
  const Parts blocks = block_columns(plan, passes.size(), slab);
  const Parts panels = panel_rows(plan, blocks, slab);
  LeftPanels left(kernel, passes, slab.left, panels, blocks.first < slab.n(), space);
  blocks.for_each([&](std::size_t col, std::size_t cols) {
    const Forms right = pack_block(kernel, passes, col_range(slab.right, col, cols), space);
    OutputColumns out(kernel, passes, slab, col, cols, panels.size, space.out);
    std::size_t index = 0;
    panels.for_each([&](std::size_t row, std::size_t rows) {
      out.accumulate(row, left.panel(index++, row, rows, col == 0), right);
    });
  });
}

}  // namespace zturbo::factor
