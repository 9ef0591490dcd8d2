#pragma once

#include "analysis/run.h"

namespace rc::analysis {

/// A page about a boot: its stages and services, what failed, and what was assumed.
std::string accountOf(const Run& run);

/// What was assumed of the whole boot, a line each.
std::string caveatsOf(const Run& run);

/// How it ended, with the reasons if that was a hang or a fatal reboot.
std::string endingOf(const Run& run);

}  // namespace rc::analysis
