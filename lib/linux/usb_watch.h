#pragma once

#include <optional>

#include "property/rules.h"
#include "support/clock.h"

namespace rc::os {

/// Finds the USB device controller, which the scripts for adb must name. Its driver may come late
/// and nothing tells init, so it looks when it has been woken anyway, as Android's does.
class UsbWatch {
 public:
  /// Looks for the first time.
  std::optional<property::Setting> start(Instant now);

  /// For when init is about to sleep until `deadline`. If it is too soon to look again, that is
  /// brought forward instead. Gives the setting once.
  std::optional<property::Setting> look(Instant now, Instant& deadline);

 private:
  Instant next_ = kNever;
};

}  // namespace rc::os
