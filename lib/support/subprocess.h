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

/// The same for a program whose output matters only if it fails. That goes to a pseudo-terminal if
/// there are any, since Android's policy lets its tools write to those and not to init's pipes.
Expected<void> runOnTerminal(const std::vector<std::string>& command);

/// The same for a program whose exit status is its answer. Only a signal makes a failure.
Expected<int> statusOf(const std::vector<std::string>& command);

}  // namespace rc
