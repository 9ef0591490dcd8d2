#pragma once

#include <optional>
#include <string>

#include "storage/level.h"
#include "support/expected.h"

namespace rc::storage {

/// What the bootloader and recovery read at the start of the misc partition.
struct BootMessage {
  /// `options` has one of recovery's on each line.
  static BootMessage forRecovery(std::string_view options);
  /// Nothing if that value of sys.powerctl needs none.
  static std::optional<BootMessage> forPowerCommand(std::string_view command, const Level& level,
                                                    const property::Store& properties);

  /// With a script, it replaces the message that is there. Without, it yields to a command that
  /// is pending, and keeps the rest.
  Expected<void> writeTo(const std::string& device) const;

  std::string command;
  std::string script;
};

/// Writes it to the /misc of the device's own fstab.
Expected<void> leaveMessage(const BootMessage& message, const property::Store& properties);

}  // namespace rc::storage
