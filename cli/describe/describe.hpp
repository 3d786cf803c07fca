#pragma once

#include <string>

// The table of the command line, in the forms that are installed beside the command.

namespace zturbo::cli {

/// zturbo(1), in roff.
std::string man_page();

/// The bash arrays that completion.sh reads.
std::string completion_tables();

}  // namespace zturbo::cli
