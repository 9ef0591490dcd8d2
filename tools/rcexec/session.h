#pragma once

#include "rcexec/request.h"
#include "support/command_line.h"

namespace rc::tools {

/// Boots as asked, and prints and writes what was asked of the boot.
Expected<ExitStatus> serve(const Request& request);

}  // namespace rc::tools
