#pragma once

#include "ueventd/config.h"
#include "ueventd/uevent.h"

namespace rc::ueventd {

/// Where a device's node and links go.
class Names {
 public:
  /// `root` goes before the paths that are read, which are in /sys and /proc.
  Names(const Config& config, const PropertyLookup& property, std::string root = "");

  /// Empty for a device that gets none.
  std::string node(const Uevent& event) const;
  std::string nodeIn(const Config::Naming& section, const Uevent& event) const;
  std::vector<std::string> links(const Uevent& event) const;

  /// Takes note of the boot disk, if this is the partition that ro.boot.boot_part_uuid names.
  void recogniseBootPartition(const Uevent& event);

 private:
  /// What a block device hangs on.
  struct Controller {
    std::string bus;
    std::string name;
  };

  std::vector<std::string> usbLinks(const Uevent& event) const;
  std::optional<Controller> controllerOf(const std::string& path) const;
  std::optional<std::string> ancestorIn(std::string_view path,
                                        std::initializer_list<std::string_view> subsystems) const;
  std::string attribute(const Uevent& event, std::string_view name) const;

  const Config& config_;
  std::string root_;
  std::vector<std::string> bootDevices_;
  std::string bootPartitionUuid_;
  std::string partitionMap_;
};

}  // namespace rc::ueventd
