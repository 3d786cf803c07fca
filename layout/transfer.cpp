#include "layout/transfer.hpp"

#include <cstring>

#include "layout/quadrants.hpp"

namespace zturbo::layout {
namespace {

using Word = std::uint64_t;

/// A short row is two overlapping moves of a fixed size, which cost far less than a call.
template <std::size_t move = 32>
void copy_rows(std::byte* to, std::size_t to_stride, const std::byte* from, std::size_t from_stride,
               std::size_t rows, std::size_t bytes) {
  if constexpr (move > 1) {
    if (bytes < move) return copy_rows<move / 2>(to, to_stride, from, from_stride, rows, bytes);
  }
  for (std::size_t i = 0; i < rows; ++i, to += to_stride, from += from_stride) {
    if (bytes > 2 * move) {
      std::memcpy(to, from, bytes);
    } else {
      std::memcpy(to, from, move);
      std::memcpy(to + bytes - move, from + bytes - move, move);
    }
  }
}

/// For a window whose pieces all start and end on whole bytes.
void read_bytes(const Storage& storage, const Window& window, const Block& block) {
  const std::size_t bits = storage.bits();
  storage.layout().for_each_piece(window, [&](const Piece& piece) {
    copy_rows(block.row(piece.place.row) + piece.place.col * bits / 8, block.stride,
              storage.data() + piece.start * bits / 8, piece.stride * bits / 8, piece.place.rows,
              piece.place.cols * bits / 8);
  });
}

void write_bytes(const Storage& storage, const Window& window, const Block& block) {
  const std::size_t bits = storage.bits();
  storage.layout().for_each_piece(window, [&](const Piece& piece) {
    copy_rows(storage.data() + piece.start * bits / 8, piece.stride * bits / 8,
              block.row(piece.place.row) + piece.place.col * bits / 8, block.stride,
              piece.place.rows, piece.place.cols * bits / 8);
  });
}

Word* words_of(const Storage& storage) { return reinterpret_cast<Word*>(storage.data()); }

/// A window over GF(2), cut where the words of its parent begin and end.
struct WordSplit {
  explicit WordSplit(const Window& window)
      : head(std::min(window.cols, (64 - window.col % 64) % 64)),
        body((window.cols - head) / 64 * 64),
        tail(window.cols - head - body) {}

  std::size_t head;
  std::size_t body;
  std::size_t tail;
};

Window columns(const Window& window, std::size_t first, std::size_t count) {
  return {window.row, window.col + first, window.rows, count};
}

/// For columns [first, first + count) of the window, which in each tile row lie within one word:
/// visit(that word, the position in it, the row, the column, the width).
template <class Visit>
void for_each_field(const Storage& storage, const Window& window, std::size_t first,
                    std::size_t count, Visit&& visit) {
  Word* const words = words_of(storage);
  storage.layout().for_each_piece(columns(window, first, count), [&](const Piece piece) {
    for (std::size_t i = 0; i < piece.place.rows; ++i) {
      const std::size_t bit = piece.start + i * piece.stride;
      // Each row is in a line of its own, and too much code lies between them to overlap misses.
      if (i + 16 < piece.place.rows) __builtin_prefetch(words + (bit + 16 * piece.stride) / 64);
      visit(words[bit / 64], bit % 64, piece.place.row + i, first + piece.place.col,
            piece.place.cols);
    }
  });
}

/// ORs columns [first, first + count) of the window into the block.
void read_fields(const Storage& storage, const Window& window, std::size_t first, std::size_t count,
                 const Block block) {
  for_each_field(storage, window, first, count,
                 [block](Word& word, std::size_t at, std::size_t i, std::size_t j, std::size_t n) {
                   const Word field = load_shared(word) >> at & low_bits(n);
                   Word* const to = block.row<Word>(i) + j / 64;
                   to[0] |= field << j % 64;
                   if (j % 64 + n > 64) to[1] |= field >> (64 - j % 64);
                 });
}

void write_fields(const Storage& storage, const Window& window, std::size_t first,
                  std::size_t count, const Block block) {
  // In a narrow tile many rows share a word, and then take one atomic write together.
  Word* pending = nullptr;
  Word value = 0;
  Word mask = 0;
  const auto flush = [&] {
    if (pending != nullptr) store_shared(*pending, std::exchange(value, 0), std::exchange(mask, 0));
  };
  for_each_field(
      storage, window, first, count,
      [&, block](Word& word, std::size_t at, std::size_t i, std::size_t j, std::size_t n) {
        const Word* const from = block.row<Word>(i) + j / 64;
        Word field = from[0] >> j % 64;
        if (j % 64 + n > 64) field |= from[1] << (64 - j % 64);
        if (&word != pending) flush();
        pending = &word;
        value |= (field & low_bits(n)) << at;
        mask |= low_bits(n) << at;
      });
  flush();
}

/// For the whole words of each tile row: visit(the stored words, the block's words, their count).
template <class Visit>
void for_each_run(const Storage& storage, const Window& window, WordSplit split, const Block block,
                  Visit&& visit) {
  storage.layout().for_each_piece(columns(window, split.head, split.body), [&](const Piece piece) {
    Word* const stored = words_of(storage) + piece.start / 64;
    for (std::size_t i = 0; i < piece.place.rows; ++i) {
      visit(stored + i * piece.stride / 64,
            block.row<Word>(piece.place.row + i) + piece.place.col / 64, piece.place.cols / 64);
    }
  });
}

void read_bits(const Storage& storage, const Window& window, const Block block) {
  const std::size_t word_count = kernels::divide_up(window.cols, 64);
  if (storage.layout().tile().cols() < 64) {
    for (std::size_t i = 0; i < window.rows; ++i) std::fill_n(block.row<Word>(i), word_count, 0);
    return read_fields(storage, window, 0, window.cols, block);
  }
  const WordSplit split(window);
  const std::size_t shift = split.head;
  if (shift == 0) {
    if (split.tail != 0) {
      for (std::size_t i = 0; i < window.rows; ++i) block.row<Word>(i)[word_count - 1] = 0;
    }
    read_bytes(storage, columns(window, 0, split.body), block);
  } else {
    for (std::size_t i = 0; i < window.rows; ++i) {
      block.row<Word>(i)[0] = block.row<Word>(i)[word_count - 1] = 0;
    }
    // Each run completes the word that the one before it began.
    for_each_run(storage, window, split, block,
                 [shift](const Word* __restrict from, Word* __restrict to, std::size_t count) {
                   to[0] |= from[0] << shift;
                   for (std::size_t w = 1; w < count; ++w) {
                     to[w] = from[w] << shift | from[w - 1] >> (64 - shift);
                   }
                   to[count] = from[count - 1] >> (64 - shift);
                 });
    read_fields(storage, window, 0, split.head, block);
  }
  read_fields(storage, window, split.head + split.body, split.tail, block);
}

void write_bits(const Storage& storage, const Window& window, const Block block) {
  if (storage.layout().tile().cols() < 64) {
    return write_fields(storage, window, 0, window.cols, block);
  }
  const WordSplit split(window);
  const std::size_t shift = split.head;

  if (shift == 0) {
    write_bytes(storage, columns(window, 0, split.body), block);
  } else {
    for_each_run(storage, window, split, block,
                 [shift](Word* __restrict to, const Word* __restrict from, std::size_t count) {
                   for (std::size_t w = 0; w < count; ++w) {
                     to[w] = from[w] >> shift | from[w + 1] << (64 - shift);
                   }
                 });
  }
  write_fields(storage, window, 0, split.head, block);
  write_fields(storage, window, split.head + split.body, split.tail, block);
}

/// For a window whose pieces all start and end on whole bytes.
bool are_bytes_zero(const Storage& storage, const Window& window) {
  const std::size_t bits = storage.bits();
  std::byte any{};
  storage.layout().for_each_piece(window, [&](const Piece& piece) {
    const std::size_t bytes = piece.place.cols * bits / 8;
    std::byte seen{};
    for (std::size_t i = 0; i < piece.place.rows; ++i) {
      const std::byte* const row = storage.data() + (piece.start + i * piece.stride) * bits / 8;
      for (std::size_t at = 0; at < bytes; ++at) seen |= row[at];
    }
    any |= seen;
  });
  return any == std::byte{};
}

bool are_bits_zero(const Storage& storage, const Window& window) {
  Word any = 0;
  const auto add_fields = [&](std::size_t first, std::size_t count) {
    for_each_field(storage, window, first, count,
                   [&](Word& word, std::size_t at, std::size_t /*i*/, std::size_t /*j*/,
                       std::size_t n) { any |= load_shared(word) >> at & low_bits(n); });
  };
  if (storage.layout().tile().cols() < 64) {
    add_fields(0, window.cols);
    return any == 0;
  }
  const WordSplit split(window);
  if (!are_bytes_zero(storage, columns(window, split.head, split.body))) return false;
  add_fields(0, split.head);
  add_fields(split.head + split.body, split.tail);
  return any == 0;
}

/// Bits take several passes over their rows, and a band stays in the first-level cache for all.
/// visit(the band, its first row within the window).
template <class Visit>
void for_each_band(const Window& window, Visit visit) {
  constexpr std::size_t band_rows = 64;
  for (std::size_t row = 0; row < window.rows; row += band_rows) {
    const std::size_t rows = std::min(band_rows, window.rows - row);
    visit({window.row + row, window.col, rows, window.cols}, row);
  }
}

}  // namespace

void read(const ConstView& view, const Block& block) {
  if (view.empty()) return;
  const Storage& storage = Storage::of(view);
  if (storage.bits() == 1) {
    return for_each_band(window_of(view), [&](const Window& band, std::size_t row) {
      read_bits(storage, band, block.row_range(row, band.rows));
    });
  }
  read_bytes(storage, window_of(view), block);
}

void gather(const ConstView& view, const Block& block) {
  const unsigned bits = bits_of(view);
  if (kernels::padded_cols(view.cols(), bits) != view.cols()) {
    // Zeroing whole lines first is cheaper than zeroing the exact padding afterwards.
    const std::size_t end = kernels::padded_bytes(view.cols(), bits);
    const std::size_t first = view.cols() * bits / 8 / kernels::line_bytes * kernels::line_bytes;
    for (std::size_t at = first; at < end; at += kernels::line_bytes) {
      for (std::size_t i = 0; i < block.rows; ++i) {
        std::memset(block.row(i) + at, 0, kernels::line_bytes);
      }
    }
  }
  read(view, block);
}

void scatter(const Block& block, const View& view) {
  if (view.empty()) return;
  const Storage& storage = Storage::of(view);
  if (storage.bits() == 1) {
    return for_each_band(window_of(view), [&](const Window& band, std::size_t row) {
      write_bits(storage, band, block.row_range(row, band.rows));
    });
  }
  write_bytes(storage, window_of(view), block);
}

std::optional<Block> borrow(const ConstView& view) {
  const Storage& storage = Storage::of(view);
  const Window& window = window_of(view);
  const unsigned bits = storage.bits();
  if (view.empty() || !is_contained(view) || kernels::padded_cols(window.cols, bits) != window.cols)
    return std::nullopt;
  const std::size_t start = storage.layout().offset(window.row, window.col) * bits;
  const std::size_t stride = storage.layout().stride(window.col) * bits;
  if ((start | stride) % (8 * kernels::line_bytes) != 0) return std::nullopt;
  return Block{storage.data() + start / 8, stride / 8, window.rows, window.cols};
}

void TileRow::move_to(std::size_t row) {
  const Window& window = window_of(view_);
  const TileShape tile = tile_of(view_);
  first_ = row;
  count_ = 0;
  if (kernels::padded_cols(window.cols, bits_of(view_)) != window.cols)
    return void(end_ = window.rows);
  end_ = std::min(window.rows, row + tile.rows() - ((window.row + row) & (tile.rows() - 1)));
  for (std::size_t col = 0, cols = 0; col < window.cols; col += cols) {
    cols = std::min(window.cols - col, tile.cols() - ((window.col + col) & (tile.cols() - 1)));
    const std::optional<Block> piece = borrow(view_.window({row, col, end_ - row, cols}));
    if (!piece || count_ == most_pieces) return void(count_ = 0);
    pieces_[count_++] = *piece;
  }
}

void clear(const View& view) {
  alignas(kernels::line_bytes) std::byte zeros[1024]{};
  for_each_chunk(view, [&](const Window& chunk) {
    scatter(Block{zeros, 0, chunk.rows, chunk.cols}, view.window(chunk));
  });
}

bool is_zero(const ConstView& view) {
  if (view.empty()) return true;
  const Storage& storage = Storage::of(view);
  bool is_so = true;
  for_each_band(window_of(view), [&](const Window& band, std::size_t /*row*/) {
    is_so = is_so && (storage.bits() == 1 ? are_bits_zero : are_bytes_zero)(storage, band);
  });
  return is_so;
}

}  // namespace zturbo::layout
