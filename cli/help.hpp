#pragma once

#include <string>
#include <vector>

namespace zturbo::cli {

/// The help for the command that these words begin, or the overview if there are none.
std::string help_text(const std::vector<std::string>& words);

}  // namespace zturbo::cli
