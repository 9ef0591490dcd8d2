#pragma once

#include "language/keywords.h"
#include "language/operands.h"
#include "support/expected.h"

/// What Android's init does and rcexec does not. PID 1 refuses by these, and rclint lists by them.
namespace rc::language {

/// The failure, with ENOTSUP, of something for which rcexec lacks a feature.
Failure unsupported(std::string_view what, std::string_view lacking);

/// Fails for a command that rcexec cannot carry out with these arguments on any device.
Expected<void> checkSupport(Op op, const Arguments& arguments);

/// The same for a value of sys.powerctl.
Expected<void> checkPowerSupport(std::string_view command);

}  // namespace rc::language
