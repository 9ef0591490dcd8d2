#pragma once

#include <map>

#include "selinux/labels.h"
#include "ueventd/names.h"

namespace rc::ueventd {

/// Keeps /dev and the permissions in /sys in step with the kernel's devices.
class Devices {
 public:
  Devices(const Config& config, const PropertyLookup& property, const selinux::Labels& labels,
          Warn warn)
      : config_(config), labels_(labels), warn_(std::move(warn)), names_(config, property) {}

  /// Handles the devices that were there before anyone listened.
  void coldboot(const std::vector<Uevent>& events);
  void handle(const Uevent& event);

 private:
  void apply(const Uevent& event);
  void setAttributes(const Uevent& event) const;
  void followDriver(const Uevent& event);
  void add(const std::string& node, const Uevent& event, const std::vector<std::string>& links);
  void remove(const std::string& node, const Uevent& event);
  Expected<void> makeNode(const std::string& node, const Uevent& event,
                          const std::vector<std::string>& links) const;
  Expected<void> makeLink(const std::string& link, const std::string& node) const;

  const Config& config_;
  const selinux::Labels& labels_;
  Warn warn_;
  Names names_;
  /// By node. By the time that a device is removed, sysfs no longer says what they were.
  std::multimap<std::string, std::string> links_;
  /// For `driver` sections, by the path of the device that a driver binds to: the devices with
  /// nodes that belong to it, and the nodes that were made for them.
  std::multimap<std::string, Uevent> awaitingDriver_;
  std::multimap<std::string, std::string> driverNodes_;
};

}  // namespace rc::ueventd
