#pragma once

#include <cstddef>
#include <cstdint>
#include <utility>

#include "kernels/arithmetic.hpp"
#include "kernels/block.hpp"
#include "layout/bits.hpp"
#include "layout/buffer.hpp"
#include "layout/morton_layout.hpp"
#include "zturbo/matrix.hpp"

namespace zturbo::layout {

/// Calls `use` with a value of the type that load_entry and store_entry take for this width.
template <class Use>
decltype(auto) with_stored_type(unsigned bits, Use&& use) {
  return bits == 1 ? use(bool{}) : kernels::with_entry_type(bits, use);
}

inline std::uint64_t load_entry(const std::byte* array, std::size_t index, unsigned bits) {
  return with_stored_type(bits, [&]<class T>(T) { return load_entry<T>(array, index); });
}

inline void store_entry(std::byte* array, std::size_t index, unsigned bits, std::uint64_t value) {
  with_stored_type(bits, [&]<class T>(T) { store_entry<T>(array, index, value); });
}

/// The entries of a matrix, which its views point to.
class Storage {
 public:
  /// A zero matrix with tiles of exactly this shape, which stands for a square of `tile_side`.
  static Matrix make_matrix(Field field, std::size_t rows, std::size_t cols, std::size_t tile_side,
                            TileShape tile);

  static Storage& of(const ConstView& view) { return *view.storage_; }
  static const Window& window_of(const ConstView& view) { return view.window_; }

  /// It has no memory until it is given a buffer of at least bytes().
  Storage(Field field, std::size_t rows, std::size_t cols, std::size_t tile_side, TileShape tile);

  [[nodiscard]] std::size_t bytes() const { return kernels::padded_bytes(layout_.size(), bits()); }
  Buffer exchange_buffer(Buffer buffer) { return std::exchange(buffer_, std::move(buffer)); }
  View view(const Window& window) { return {this, window}; }

  [[nodiscard]] Field field() const { return field_; }
  [[nodiscard]] const kernels::Modulus& modulus() const { return modulus_; }
  [[nodiscard]] unsigned bits() const { return modulus_.bits; }
  [[nodiscard]] std::size_t tile_side() const { return tile_side_; }
  [[nodiscard]] const MortonLayout& layout() const { return layout_; }
  [[nodiscard]] std::byte* data() const { return buffer_.data(); }

 private:
  Field field_;
  kernels::Modulus modulus_;
  std::size_t tile_side_;
  MortonLayout layout_;
  Buffer buffer_;
};

/// The side that was asked for, or for 0 a fast one for the field.
std::size_t choose_tile(Field field, std::size_t asked);

/// The view's position in its parent matrix.
inline const Window& window_of(const ConstView& view) { return Storage::window_of(view); }
inline unsigned bits_of(const ConstView& view) { return Storage::of(view).bits(); }
inline TileShape tile_of(const ConstView& view) { return Storage::of(view).layout().tile(); }

template <class AnyView>
AnyView row_range(const AnyView& view, std::size_t first, std::size_t count) {
  return view.window({first, 0, count, view.cols()});
}

template <class AnyView>
AnyView col_range(const AnyView& view, std::size_t first, std::size_t count) {
  return view.window({0, first, view.rows(), count});
}

/// The paper's T. A thin matrix's tile has the area of T by T.
inline std::size_t tile_side(const ConstView& view) { return Storage::of(view).tile_side(); }

/// A zero matrix with the same field and T.
inline Matrix matrix_like(const ConstView& view, std::size_t rows, std::size_t cols) {
  return {view.field(), rows, cols, tile_side(view)};
}

/// True if the views have an entry in common.
bool overlap(const ConstView& a, const ConstView& b);

}  // namespace zturbo::layout
