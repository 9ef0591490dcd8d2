#pragma once

#include <map>
#include <set>
#include <string>
#include <vector>

#include "property/store.h"
#include "support/expected.h"

namespace rc::storage {

/// A line of an Android fstab.
struct Entry {
  bool has(std::string_view flag) const { return managerFlags.contains(flag); }
  /// What follows the flag's `=`, or nothing.
  std::string_view value(std::string_view flag) const {
    const auto found = managerFlags.find(flag);
    return found == managerFlags.end() ? std::string_view() : found->second;
  }

  std::string place;  ///< PATH:LINE
  std::string device;
  std::string mountPoint;
  std::string type;
  unsigned long mountFlags = 0;
  std::string options;  ///< For the file system.
  std::map<std::string, std::string, std::less<>> managerFlags;
};

using Fstab = std::vector<Entry>;

/// `slotSuffix` completes the devices that are marked slotselect.
Expected<Fstab> parseFstab(std::string_view text, std::string_view path,
                           std::string_view slotSuffix);

/// The controllers that devices such as /dev/block/platform/CONTROLLER/by-name/NAME name.
std::set<std::string> controllersIn(const Fstab& fstab);

/// The device's own fstab, by its hardware's name.
Expected<std::string> findFstab(const property::Store& properties);

/// An empty `path` means the device's own.
Expected<Fstab> readFstab(std::string path, const property::Store& properties);

}  // namespace rc::storage
