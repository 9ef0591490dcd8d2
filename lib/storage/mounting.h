#pragma once

#include <span>

#include "storage/fstab.h"
#include "storage/level.h"
#include "support/warn.h"

/// These wait for devices and for programs, so init's loop leaves them to another process.
namespace rc::storage {

/// What the work on disks depends on.
struct Context {
  Level level;
  const property::Store& properties;
  const Warn& warn;
};

/// The entries of one mount point. The first that works is the one.
using Alternatives = std::span<const Entry>;

enum class Phase { FirstStage, Early, Late, Both };

/// What is to be mounted in a phase, in order.
std::vector<Alternatives> entriesFor(const Fstab& fstab, Phase phase, const Level& level);

/// Checks, tunes and mounts the first that works, and returns it. A failure has the first one's
/// code.
Expected<const Entry*> mountOne(Alternatives alternatives, const Context& context);

/// It goes on after a failure.
Expected<void> unmountAll(const Fstab& fstab);

/// Puts the disk's path in the place of a device that is given as LABEL=NAME.
Expected<void> resolveLabel(Entry& entry);

/// Gives ueventd the time to make a device's node.
Expected<void> awaitNode(const std::string& device);

/// Joins failures into one, or succeeds if there are none.
Expected<void> failIfAny(const std::vector<std::string>& problems);

}  // namespace rc::storage
