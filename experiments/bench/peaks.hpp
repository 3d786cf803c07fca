#pragma once

#include <string_view>

namespace zturbo::bench {

/// The multiply-adds a second of the instructions that the named kernel is built on, measured now
/// with nothing else in the loop. It is 0 for a kernel that no such loop bounds.
double measure_peak(std::string_view kernel);

}  // namespace zturbo::bench
