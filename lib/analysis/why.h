#pragma once

#include "analysis/reason.h"
#include "analysis/run.h"

namespace rc::analysis {

/// Why a service started, restarted and stopped, or why it never started.
std::vector<Reason> whyService(const Run& run, std::string_view name);

/// The same for a service, a property, NAME=VALUE, an event, a script, or FILE:LINE, tried in that
/// order. Fails if the run and its scripts know of no such thing.
Expected<std::vector<Reason>> why(const Run& run, std::string_view question);

}  // namespace rc::analysis
