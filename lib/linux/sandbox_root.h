#pragma once

#include <string>

#include "linux/sandbox_ids.h"
#include "support/unique_fd.h"

/// The file system that a sandbox sees.
namespace rc::os {

/// Refuses an image with a pipe or socket in it, since a read-only mount does not close those.
Expected<void> checkImageFolder(const std::string& image);

/// Makes the folder for /data if need be, and sees to it that the sandbox's root can write there.
Expected<void> prepareDataFolder(const std::string& folder, const std::string& image,
                                 const SandboxIds& ids);

/// A mount, attached nowhere, of a folder and the mounts below it.
Expected<UniqueFd> cloneMount(const std::string& path);

/// Such a mount of the image, read-only, on which the files' owners are the same ids within the
/// user namespace of `process`. Only root can make one, and only of some file systems.
UniqueFd cloneWithOwners(const std::string& image, pid_t process);

/// Makes a new root and moves into it, leaving nothing of the host's in reach. It has the image's
/// top-level entries, read-only, and its own /dev, /proc and /data. `data` may be closed.
Expected<void> enterRoot(const UniqueFd& image, const UniqueFd& data);

}  // namespace rc::os
