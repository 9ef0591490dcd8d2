#pragma once

#include "property/store.h"
#include "support/warn.h"

namespace rc::os {

/// Loads the ramdisk's modules, and mounts the partitions that its fstab marks first_stage_mount.
/// Says whether the system partition was among them, and so has become the root.
Expected<bool> mountFirstStage(const property::Store& properties, const Warn& warn);

}  // namespace rc::os
