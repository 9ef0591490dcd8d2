#pragma once

#include <string>

#include "language/operands.h"
#include "support/expected.h"

namespace rc::os {

/// mount(2). Empty `options` are none.
Expected<void> mountAt(const std::string& target, const std::string& type,
                       const std::string& source, unsigned long flags,
                       const std::string& options = {});

/// A source of `mount` may also be a file as loop@PATH, or a flash partition as mtd@NAME.
Expected<std::string> fileOfSource(std::string_view source);
Expected<void> mountCommand(const language::Arguments& arguments);

bool isMountPoint(const std::string& path);

/// Leaves the disks clean for a reboot: unmounts those that are writable, killing whatever still
/// uses them, and makes the rest read-only. Returns the mount points for which neither worked.
std::vector<std::string> releaseDisks();

}  // namespace rc::os
