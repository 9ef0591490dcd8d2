#pragma once

#include "ueventd/config.h"
#include "ueventd/uevent.h"

namespace rc::ueventd {

/// Answers a driver's request for firmware. While the boot has file systems still to mount, it
/// waits for a missing file, so call it in a process of its own. `root` goes before every path.
Expected<void> loadFirmware(const Uevent& request, const Config& config, const Warn& warn,
                            const std::string& root = "");

}  // namespace rc::ueventd
