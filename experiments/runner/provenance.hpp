#pragma once

#include "experiments/runner/row.hpp"

namespace zturbo::experiments {

/// The build and the machine, as a record's attributes. It names no host and no path.
Row provenance();

/// The build generates the source that defines these.
extern const char* const build_commit;
extern const char* const build_flags;

}  // namespace zturbo::experiments
