#pragma once

#include <span>
#include <vector>

#include "factor/runtime/context.hpp"
#include "zturbo/multiply.hpp"

// Parallel passes over whole views. A view that is written may equal one that is read, but may not
// otherwise overlap it.

namespace zturbo::factor {

/// An estimate for one pass over so many entries.
double cycles_to_move(const Context& context, std::size_t rows, std::size_t cols);

/// Shares a view out in bands across its longer side.
void for_each_band(const Context& context, const ConstView& view,
                   const std::function<void(const Window&)>& task);

/// out = a + b, and out = a - b.
void add(const Context& context, const View& out, const ConstView& a, const ConstView& b);
void subtract(const Context& context, const View& out, const ConstView& a, const ConstView& b);

/// out = source, or += or -=.
void assign(const Context& context, const View& out, Update update, const ConstView& source);

void clear(const Context& context, const View& view);
bool is_zero(const Context& context, const ConstView& view);

Matrix copy_of(const Context& context, const ConstView& source);
Matrix transpose_of(const Context& context, const ConstView& source);

/// Row or column i of each view receives its row or column order[i].
void permute_rows(const Context& context, std::span<const std::size_t> order,
                  const std::vector<View>& views);
void permute_cols(const Context& context, std::span<const std::size_t> order,
                  const std::vector<View>& views);

}  // namespace zturbo::factor
