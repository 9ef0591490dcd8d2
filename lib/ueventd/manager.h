#pragma once

#include <memory>

#include "ueventd/devices.h"
#include "ueventd/modules.h"

namespace rc::ueventd {

/// Answers the kernel's events with nodes, firmware and modules. It is the body of ueventd, and at
/// API 8 a part of init.
class Manager {
 public:
  /// `config` must stay valid, and may gain rules.
  static Expected<std::unique_ptr<Manager>> start(const Config& config,
                                                  const PropertyLookup& property, const Warn& warn);
  Manager(const Manager&) = delete;
  Manager& operator=(const Manager&) = delete;

  /// Handles the devices that were there before anyone listened.
  void coldboot();
  /// Handles the events that are waiting, first waiting so long for one. -1 is for ever.
  void receive(int milliseconds = 0);
  int fd() const { return socket_.fd(); }

 private:
  Manager(const Config& config, const PropertyLookup& property, const Warn& warn,
          UeventSocket socket);
  void serveDriver(const Uevent& event);

  const Config& config_;
  Warn warn_;
  UeventSocket socket_;
  selinux::Labels labels_;
  Devices devices_;
  Modules modules_;
};

}  // namespace rc::ueventd
