#pragma once

#include <memory>

#include "analysis/run.h"
#include "rcexec/request.h"

/// The ways to come by a run.
namespace rc::tools {

using RunPointer = std::unique_ptr<analysis::Run>;

Expected<RunPointer> simulate(const Request& request);
Expected<RunPointer> replay(const Request& request);
Expected<RunPointer> recordSandbox(const Request& request);

/// Keeps no record, and says whether the boot ended as was asked.
Expected<bool> bootSandbox(const Request& request);

}  // namespace rc::tools
