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

  bool holdsFileSystem() const { return type != "swap" && type != "emmc" && type != "mtd"; }
  bool isForInit() const { return !has("voldmanaged") && !has("recoveryonly"); }
  bool mayFail() const { return has("nofail") || has("no_fail"); }
  bool encryptsFiles() const { return has("fileencryption") || has("forcefdeorfbe"); }
  bool encryptsMetadata() const { return encryptsFiles() && !value("keydirectory").empty(); }
  /// With full-disk encryption, where its key is: a device, or "footer".
  std::optional<std::string_view> diskKeyPlace() const;
  /// Of the file system, in bytes. 0 if it fills the device.
  int64_t length() const;

  std::string place;  ///< PATH:LINE
  std::string device;
  std::string mountPoint;
  std::string type;
  unsigned long mountFlags = 0;
  std::string options;  ///< For the file system.
  std::multimap<std::string, std::string, std::less<>> managerFlags;
  bool holdsCheckpoint = false;  ///< f2fs is to keep its present state until vold lets it go.
};

using Fstab = std::vector<Entry>;

/// `slotSuffix` completes the devices that are marked slotselect.
Expected<Fstab> parseFstab(std::string_view text, std::string_view path,
                           std::string_view slotSuffix);

/// The controllers that devices such as /dev/block/platform/CONTROLLER/by-name/NAME name.
std::set<std::string> controllersIn(const Fstab& fstab);

/// Where the device's own fstab may be, by its hardware's name. The first that exists is the one.
std::vector<std::string> fstabPlaces(const property::Store& properties);
Expected<std::string> findFstab(const property::Store& properties);

/// An empty `path` means the device's own.
Expected<Fstab> readFstab(std::string path, const property::Store& properties);

}  // namespace rc::storage
