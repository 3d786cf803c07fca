#include "layout/memory_limit.hpp"

#include <unistd.h>

#include <string>

#include "zturbo/errors.hpp"

namespace zturbo::layout {

void require_memory_for(std::size_t rows, std::size_t cols, unsigned entry_bits) {
  const double needed = static_cast<double>(rows) * static_cast<double>(cols) * entry_bits / 8;
  if (needed < 1 << 24) return;
  const double available =
      static_cast<double>(sysconf(_SC_PHYS_PAGES)) * static_cast<double>(sysconf(_SC_PAGESIZE));
  if (needed > available) {
    throw TooLarge("a " + std::to_string(rows) + " x " + std::to_string(cols) + " matrix needs " +
                   std::to_string(needed) + " bytes; the machine has " + std::to_string(available));
  }
}

}  // namespace zturbo::layout
