#pragma once

#include "zturbo/export.hpp"
#include "zturbo/matrix.hpp"
#include "zturbo/options.hpp"

namespace zturbo {

/// What a product does to its destination: =, += or -=.
enum class Update { overwrite, add, subtract };

/// out = left * right, or += or -=. The views may lie at any offsets, and may overlap.
ZTURBO_API void multiply(const View& out, Update update, const ConstView& left,
                         const ConstView& right, const Options& options = {});

/// left * right, as a new matrix.
[[nodiscard]] ZTURBO_API Matrix multiply(const ConstView& left, const ConstView& right,
                                         const Options& options = {});

}  // namespace zturbo
