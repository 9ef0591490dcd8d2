#pragma once

#include <functional>
#include <string>
#include <vector>

#include "support/expected.h"

namespace rc {

/// Runs a program to its end, and returns its standard output. Any status but 0 is a failure that
/// cites its standard error. `prepare` runs in the child. This blocks, so init's loop may not use
/// it.
Expected<std::string> runToEnd(const std::vector<std::string>& command,
                               const std::function<Expected<void>()>& prepare = {});

}  // namespace rc
