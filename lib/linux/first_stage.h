#pragma once

#include "language/dialect.h"
#include "linux/habitat.h"
#include "support/warn.h"

namespace rc::os {

/// Mounts /proc if need be, and tells a kernel's own PID 1 from a container's.
Habitat discoverHabitat();

/// When Android's own first stage began, or null if that did not run.
const char* stockFirstStageStart();

/// Mounts /dev, /dev/pts and /sys and makes the first nodes, leaving alone what is there already.
/// There is no log until this is done.
void prepareFileSystems(Habitat habitat, const language::Dialect& dialect, const Warn& warn);

}  // namespace rc::os
