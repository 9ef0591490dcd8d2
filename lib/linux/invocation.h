#pragma once

#include <span>
#include <string>

namespace rc::os {

/// Whether this process is to be init. In a container even a tool that is run for its output is
/// PID 1, and there anything like a flag of the tool means that no script may run for real.
bool isInvokedAsInit(std::span<const std::string> arguments);

}  // namespace rc::os
