#pragma once

#include <optional>

#include "property/rules.h"

namespace rc::os {

/// Finds the USB device controller, which the scripts for adb must name. Its driver may come late
/// and nothing tells init. Android's looks after every command; this passes over those that stay
/// within init.
class UsbWatch {
 public:
  /// Looks for the first time.
  std::optional<property::Setting> start();

  /// For when init has slept, or has done something that a driver could notice.
  void suspect() { isDue_ = isMissing_; }

  /// Gives the setting once.
  std::optional<property::Setting> look() { return isDue_ ? start() : std::nullopt; }

 private:
  bool isMissing_ = false;
  bool isDue_ = false;
};

}  // namespace rc::os
