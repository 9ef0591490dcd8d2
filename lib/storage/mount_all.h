#pragma once

#include "storage/mounting.h"

namespace rc::storage {

/// What mount_all has found of the partition that can be encrypted.
enum class DataState {
  NotEncryptable,
  Unencrypted,  ///< The user may ask for full-disk encryption.
  FileEncrypted,
  ToBeEncrypted,  ///< Vold is to encrypt the whole disk, which is not mounted.
  Locked,         ///< The whole disk seems to be encrypted. A tmpfs is in its place.
  ToBeWiped,      ///< It is blank, and could not be formatted.
};

struct Mounted {
  Expected<void> outcome;
  DataState data = DataState::NotEncryptable;
};

/// Mounts a phase's entries, formats those that are blank and may be, and hands vold those with
/// metadata encryption.
Mounted mountAll(Fstab fstab, Phase phase, const Context& context);

}  // namespace rc::storage
