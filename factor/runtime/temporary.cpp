#include "factor/runtime/temporary.hpp"

#include <algorithm>

#include "factor/runtime/tasks.hpp"

namespace zturbo::factor {
namespace {

/// The heap serves smaller buffers well, and without a lock that all threads share.
constexpr std::size_t smallest_pooled = 128 << 10;
constexpr std::size_t most_idle_bytes = 24 << 20;
constexpr std::size_t most_idle_buffers = most_idle_bytes / smallest_pooled;

layout::Storage storage_for(const Context& context, Field field, std::size_t tile,
                            layout::TileShape shape, const Window& place) {
  const std::size_t rows = place.row + place.rows;
  const std::size_t cols = place.col + place.cols;
  if (!context.has_row_major_temporaries) return {field, rows, cols, tile, shape};
  const std::size_t width = layout::odd_lines_width(cols, context.modulus.bits);
  return {field, rows, width, tile, layout::single_tile(rows, width)};
}

/// A band of rows meets many huge pages, so the first threads to write would each wait for all of
/// those to be cleared.
void touch_pages(const Context& context, const layout::Buffer& buffer, std::size_t bytes) {
  constexpr std::size_t smallest_page = 4096;
  parallel_for(context, kernels::divide_up(bytes, layout::huge_page), [&](std::size_t page) {
    const std::size_t end = std::min(bytes, (page + 1) * layout::huge_page);
    for (std::size_t at = page * layout::huge_page; at < end; at += smallest_page)
      buffer.data()[at] = {};
  });
}

}  // namespace

layout::Buffer BufferPool::take(std::size_t bytes) {
  if (bytes >= smallest_pooled) {
    const std::lock_guard lock(mutex_);
    idle_.reserve(most_idle_buffers);  // So that give_back never allocates.
    const auto fitting =
        std::find_if(idle_.rbegin(), idle_.rend(), [bytes](const layout::Buffer& idle) {
          return idle.size() >= bytes && idle.size() <= 2 * bytes;
        });
    if (fitting != idle_.rend()) {
      layout::Buffer buffer = std::move(*fitting);
      idle_.erase(std::next(fitting).base());
      idle_bytes_ -= buffer.size();
      return buffer;
    }
  }
  // Shapes in a factorisation differ by a few rows, and rounding lets them share buffers.
  return layout::Buffer(bytes < smallest_pooled ? bytes
                                                : kernels::round_up(bytes, smallest_pooled));
}

void BufferPool::give_back(layout::Buffer buffer) noexcept {
  if (buffer.size() < smallest_pooled || buffer.size() > most_idle_bytes / 2) return;
  const std::lock_guard lock(mutex_);
  idle_bytes_ += buffer.size();
  while (idle_bytes_ > most_idle_bytes) {
    idle_bytes_ -= idle_.front().size();
    idle_.erase(idle_.begin());
  }
  idle_.push_back(std::move(buffer));
}

Temporary::Temporary(const Context& context, Field field, std::size_t tile, layout::TileShape shape,
                     const Window& place)
    : pool_(*context.pool),
      storage_(storage_for(context, field, tile, shape, place)),
      view_(storage_.view(place)) {
  layout::Buffer buffer = pool_.take(storage_.bytes());
  if (context.threads >= many_threads && storage_.bytes() > layout::huge_page)
    touch_pages(context, buffer, storage_.bytes());
  storage_.exchange_buffer(std::move(buffer));
}

Temporary::~Temporary() { pool_.give_back(storage_.exchange_buffer({})); }

}  // namespace zturbo::factor
