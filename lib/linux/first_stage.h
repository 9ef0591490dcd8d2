#pragma once

#include <string>
#include <vector>

#include "linux/habitat.h"

namespace rc::os {

/// Mounts /proc if need be, and tells a kernel's own PID 1 from a container's.
Habitat discoverHabitat();

/// When Android's own first stage began, or null if that did not run.
const char* stockFirstStageStart();

/// Mounts /dev, /dev/pts and /sys and makes the first nodes, leaving alone what is there already.
/// Returns what went wrong, since there is no log until this is done.
std::vector<std::string> prepareFileSystems(Habitat habitat);

}  // namespace rc::os
