#include "factor/runtime/entrywise.hpp"

#include <atomic>

#include "factor/runtime/tasks.hpp"
#include "layout/shuffle.hpp"
#include "layout/transfer.hpp"
#include "layout/transpose.hpp"

namespace zturbo::factor {
namespace {

using layout::col_range;
using layout::row_range;

/// visit(view, first, count) for each view's part of a range, if their lengths follow each other in
/// multiples of `unit`.
template <class Length, class Visit>
void for_each_overlap(const std::vector<View>& views, Length length_of, std::size_t unit,
                      std::size_t first, std::size_t count, const Visit& visit) {
  std::size_t start = 0;
  for (const View& view : views) {
    const std::size_t length = std::invoke(length_of, view);
    const std::size_t from = std::max(first, start);
    const std::size_t to = std::min(first + count, start + length);
    if (from < to) visit(view, from - start, to - from);
    start += kernels::round_up(length, unit);
  }
}

void combine(const Context& context, const View& out, const ConstView& a, const ConstView& b,
             kernels::AddRows* operation) {
  for_each_band(context, out, [&](const Window& band) {
    thread_local layout::Scratch scratch[3];
    layout::for_each_chunk(out.window(band), [&](Window chunk) {
      chunk.row += band.row;
      chunk.col += band.col;
      layout::modify(out.window(chunk), false, scratch[0], [&](const kernels::Block& result) {
        operation(context.modulus, result, layout::borrow_or_gather(a.window(chunk), scratch[1]),
                  layout::borrow_or_gather(b.window(chunk), scratch[2]));
      });
    });
  });
}

}  // namespace

double cycles_to_move(const Context& context, std::size_t rows, std::size_t cols) {
  return static_cast<double>(rows) *
         static_cast<double>(kernels::padded_bytes(cols, context.modulus.bits)) / 2;
}

void for_each_band(const Context& context, const ConstView& view,
                   const std::function<void(const Window&)>& task) {
  const bool is_tall = view.rows() * 8 >= view.cols();
  parallel_ranges(
      context, is_tall ? view.rows() : view.cols(), is_tall ? 16 : vector_unit(context),
      cycles_to_move(context, view.rows(), view.cols()), [&](std::size_t first, std::size_t count) {
        task(is_tall ? Window{first, 0, count, view.cols()} : Window{0, first, view.rows(), count});
      });
}

void add(const Context& context, const View& out, const ConstView& a, const ConstView& b) {
  combine(context, out, a, b, context.rows->add);
}

void subtract(const Context& context, const View& out, const ConstView& a, const ConstView& b) {
  combine(context, out, a, b, context.rows->subtract);
}

void assign(const Context& context, const View& out, Update update, const ConstView& source) {
  if (update == Update::add) return add(context, out, out, source);
  if (update == Update::subtract) return subtract(context, out, out, source);
  for_each_band(context, out,
                [&](const Window& band) { out.window(band).copy_from(source.window(band)); });
}

void clear(const Context& context, const View& view) {
  for_each_band(context, view, [&](const Window& band) { layout::clear(view.window(band)); });
}

bool is_zero(const Context& context, const ConstView& view) {
  // Most views that are not zero show that at once.
  const std::size_t corner = vector_unit(context);
  if (!layout::is_zero(view.window(
          {0, 0, std::min<std::size_t>(view.rows(), 4), std::min(view.cols(), corner)})))
    return false;
  std::atomic<bool> is_so = true;
  for_each_band(context, view, [&](const Window& band) {
    if (is_so && !layout::is_zero(view.window(band))) is_so = false;
  });
  return is_so;
}

Matrix copy_of(const Context& context, const ConstView& source) {
  Matrix copy = layout::matrix_like(source, source.rows(), source.cols());
  assign(context, copy.view(), Update::overwrite, source);
  return copy;
}

Matrix transpose_of(const Context& context, const ConstView& source) {
  Matrix result = layout::matrix_like(source, source.cols(), source.rows());
  parallel_ranges(context, source.rows(), vector_unit(context),
                  2 * cycles_to_move(context, source.rows(), source.cols()),
                  [&](std::size_t first, std::size_t count) {
                    layout::transpose_into(col_range(result.view(), first, count),
                                           row_range(source, first, count), *context.rows);
                  });
  return result;
}

void permute_rows(const Context& context, std::span<const std::size_t> order,
                  const std::vector<View>& views) {
  if (views.empty()) return;
  const Meter::Scope phase(context.meter, Phase::permutations);
  // Threads share the cycles out, and then the strips of the views, as if those lay side by side.
  const std::size_t longest_cycle = context.threads >= many_threads ? 64 : order.size();
  const std::size_t strip = 2 * vector_unit(context);
  std::size_t cols = 0;
  for (const View& view : views) cols += kernels::round_up(view.cols(), strip);
  for (const layout::RowShuffle& shuffle : layout::RowShuffle::stages(order, longest_cycle)) {
    const auto move = [&](std::size_t first, std::size_t rows) {
      parallel_ranges(context, cols, strip, cycles_to_move(context, rows, cols),
                      [&](std::size_t col, std::size_t count) {
                        for_each_overlap(views, &View::cols, strip, col, count,
                                         [&](const View& view, std::size_t at, std::size_t width) {
                                           shuffle.apply(col_range(view, at, width), first, rows);
                                         });
                      });
    };
    parallel_ranges(context, shuffle.size(), std::max<std::size_t>(shuffle.longest_cycle(), 64),
                    cycles_to_move(context, shuffle.size(), cols), move);
  }
}

void permute_cols(const Context& context, std::span<const std::size_t> order,
                  const std::vector<View>& views) {
  if (views.empty()) return;
  const Meter::Scope phase(context.meter, Phase::permutations);
  const layout::ColumnShuffle shuffle(order, views.front());
  if (shuffle.size() == 0) return;
  // The views' rows are shared out as if they lay one below another.
  std::size_t rows = 0;
  for (const View& view : views) rows += view.rows();
  parallel_ranges(context, rows, 64, 2 * cycles_to_move(context, rows, shuffle.size()),
                  [&](std::size_t first, std::size_t count) {
                    for_each_overlap(views, &View::rows, 1, first, count,
                                     [&](const View& view, std::size_t at, std::size_t height) {
                                       shuffle.apply(row_range(view, at, height), *context.rows);
                                     });
                  });
}

}  // namespace zturbo::factor
