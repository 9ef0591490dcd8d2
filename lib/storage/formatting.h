#pragma once

#include "storage/fstab.h"
#include "storage/level.h"
#include "storage/superblock.h"

/// Making and tuning file systems, with the image's own programs.
namespace rc::storage {

using Command = std::vector<std::string>;

/// What gives a device of `size` bytes the entry's file system.
Expected<std::vector<Command>> formatCommands(const Entry& entry, uint64_t size, const Level& level,
                                              const property::Store& properties);

/// What turns an ext4's quotas on or off, if the entry wants them otherwise. A check must follow.
std::optional<Command> quotaCommand(const Entry& entry, const Superblock& superblock,
                                    const Level& level, const property::Store& properties);

/// What gives a checked ext4 the other features that the entry needs.
std::vector<Command> tuningCommands(const Entry& entry, const Superblock& superblock,
                                    const Level& level, const property::Store& properties);

}  // namespace rc::storage
