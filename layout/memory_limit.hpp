#pragma once

#include <cstddef>

namespace zturbo::layout {

/// Throws TooLarge if a matrix of this shape exceeds the machine's memory, or what the process's
/// cgroup or ulimit allows.
void require_memory_for(std::size_t rows, std::size_t cols, unsigned entry_bits);

}  // namespace zturbo::layout
