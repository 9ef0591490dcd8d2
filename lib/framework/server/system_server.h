#pragma once

#include <string>

#include "framework/runtime.h"

namespace rc::framework {

/// Starts the manifest's services, boots them, and serves. Ends the process when that fails.
[[noreturn]] void runSystemServer(Runtime& runtime);

/// Runs one plug-in service in this process, with no boot phases. Returns only if it fails.
Expected<void> hostService(Runtime& runtime, const std::string& name, const std::string& library);

}  // namespace rc::framework
