#pragma once

#include <string>
#include <vector>

#include "cli/table.hpp"
#include "zturbo/io.hpp"

namespace zturbo::cli {

// The phrases that the help and the man page share.
std::string synopsis(const Command& command);
std::string synopsis(const Option& option);
std::string description(const Option& option);
std::string description(const FileFormat& format);

/// The help for the command that these words begin, or the overview if there are none.
std::string help_text(const std::vector<std::string>& words);

}  // namespace zturbo::cli
