#include "layout/storage.hpp"

#include "layout/memory_limit.hpp"

namespace zturbo::layout {
namespace {

MortonLayout checked_layout(std::size_t rows, std::size_t cols, TileShape tile, unsigned bits) {
  require_memory_for(rows, cols, bits);
  return {rows, cols, tile, bits == 1 ? 64U : 1U};
}

bool intersect(std::size_t a, std::size_t a_length, std::size_t b, std::size_t b_length) {
  return std::max(a, b) < std::min(a + a_length, b + b_length);
}

}  // namespace

Storage::Storage(Field field, std::size_t rows, std::size_t cols, std::size_t tile_side,
                 TileShape tile)
    : field_(field),
      modulus_(field.modulus()),
      tile_side_(tile_side),
      layout_(checked_layout(rows, cols, tile, modulus_.bits)) {}

Matrix Storage::make_matrix(Field field, std::size_t rows, std::size_t cols, std::size_t tile_side,
                            TileShape tile) {
  auto storage = std::make_unique<Storage>(field, rows, cols, tile_side, tile);
  storage->exchange_buffer(Buffer(storage->bytes()));
  return {storage.release(), rows, cols};
}

std::size_t choose_tile(Field field, std::size_t asked) {
  if (asked != 0) return asked;
  if (field.modulus() == 2) return 1024;
  return field.modulus() < 1 << 16 ? 256 : 128;
}

bool overlap(const ConstView& a, const ConstView& b) {
  const Window& x = window_of(a);
  const Window& y = window_of(b);
  return &Storage::of(a) == &Storage::of(b) && intersect(x.row, x.rows, y.row, y.rows) &&
         intersect(x.col, x.cols, y.col, y.cols);
}

}  // namespace zturbo::layout
