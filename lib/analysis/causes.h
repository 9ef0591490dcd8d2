#pragma once

#include "analysis/reason.h"
#include "analysis/run.h"

/// Why something happened.
namespace rc::analysis {

/// The entry's cause. An action that init's first look at all property triggers has run has none in
/// the trace, and is put down to the last of its conditions to be set.
const Entry* causeOf(const Run& run, const Entry& entry);

/// Who acted, for an entry that has no cause. It may be empty.
std::string_view originOf(const Run& run, const Entry& entry);

/// Just the entry, with its time and place.
Reason happened(const Run& run, const Entry& entry);

/// The entry, followed by its causes back to the first.
Reason chainOf(const Run& run, const Entry& entry);

}  // namespace rc::analysis
