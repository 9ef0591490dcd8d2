#pragma once

#include <string>

#include "vm/events.h"

namespace rc::vm {

/// The event's line in a trace, with its newline. A Message has one only if it tells of a problem.
std::string traceLine(const Event& event);

/// How much a line about the event matters in init's log.
LogLevel levelOf(const Event& event);

/// That line, without a newline, and safe to print.
std::string logLine(const Event& event);

}  // namespace rc::vm
