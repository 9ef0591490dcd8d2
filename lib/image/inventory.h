#pragma once

#include <map>
#include <string>
#include <vector>

#include "image/root.h"
#include "image/variant.h"

namespace rc::image {

struct InstalledFile {
  std::string devicePath;  ///< Canonical. Empty for a script whose place nothing tells.
  std::string hostPath;    ///< Empty if it is only named, as a blob or a link is.
  Variants variants = {{}};
  bool recovery = false;  ///< It belongs to the recovery image.
};

/// The files that an image or a source tree gives a device, and those that describe them.
struct Inventory {
  /// Puts a host's file in the list below that its name calls for, if any.
  void classify(const std::string& hostPath);

  std::vector<InstalledFile> installed;

  std::vector<std::string> propertyFiles;
  std::vector<std::string> idFiles;  ///< passwd, group and config.fs.
  std::vector<std::string> propertyContexts;
  std::vector<std::string> fileContexts;
  std::vector<std::string> policyFiles;  ///< .cil and .te.
  std::vector<std::string> fstabs;
};

/// The files of an image's partitions and its ramdisk, which a build keeps in root/. Whatever else
/// lies in the folder, such as a build's obj/, is left alone.
Expected<Inventory> inventoryOfImage(const Root& root);

/// The files of partitions that are in separate folders, by names such as "vendor".
Expected<Inventory> inventoryOfPartitions(const std::map<std::string, std::string>& folders);

/// The folder that holds the recovery image of a build or a dump.
std::optional<std::string> recoveryFolderOf(const std::string& folder);

/// Whether a folder is laid out as a device's partitions are, rather than as sources.
bool looksLikeImage(const Root& root);

/// The name of the partition whose content a folder is, if it is the top of one.
std::optional<std::string> partitionIn(const Root& root, std::string_view folderName);

}  // namespace rc::image
