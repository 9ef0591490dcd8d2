#pragma once

#include "lint/project.h"

namespace rc::lint {

/// Finds the commands that will fail when they run, as far as their words tell, and the names that
/// a device resolves but AOSP's build check does not. What the build check refuses is an error, and
/// the rest a warning.
void checkOperands(const Project& project, Diagnostics& diagnostics);

}  // namespace rc::lint
