#pragma once

#include <span>

#include "storage/fstab.h"
#include "support/warn.h"

/// These wait for devices and for programs, so init's loop leaves them to another process.
namespace rc::storage {

enum class Phase { FirstStage, Early, Late, Both };

/// The entries of one mount point. The first that works is the one.
using Alternatives = std::span<const Entry>;

/// What is to be mounted in a phase, in order.
std::vector<Alternatives> entriesFor(const Fstab& fstab, Phase phase);

/// Returns the entry that was mounted, which is none if all have failed and may. It waits for no
/// device.
Expected<const Entry*> mountOne(Alternatives alternatives, const Warn& warn);

struct Mounted {
  Expected<void> outcome;
  bool fileEncryption = false;
  bool encryptable = false;  ///< The user may ask for full-disk encryption.
};

/// These go on after a failure.
Mounted mountAll(const Fstab& fstab, Phase phase, const Warn& warn);
Expected<void> unmountAll(const Fstab& fstab);

/// Gives a device that is marked `wait` the time to appear.
Expected<void> awaitDevice(const Entry& entry);

/// Joins failures into one, or succeeds if there are none.
Expected<void> failIfAny(const std::vector<std::string>& problems);

}  // namespace rc::storage
