#include "image/inventory.h"

#include <algorithm>
#include <set>

#include "image/data_files.h"
#include "image/paths.h"

namespace rc::image {
namespace {

/// In the order in which their contexts files are read.
constexpr std::string_view kPartitions[] = {"system", "system_ext", "product", "product_services",
                                            "vendor", "odm",        "apex",    "sbin"};

/// Shaders and file system images end in .fs too.
bool isFsConfig(const std::string& hostPath) {
  return baseName(hostPath) == "config.fs" ||
         (hostPath.ends_with(".fs") && contains(readText(hostPath).value_or(""), "[AID_"));
}

bool hasBuildFiles(const Root& root) {
  const auto top = root.list("/").value_or(std::vector<DirectoryEntry>());
  return std::ranges::any_of(top, [](const DirectoryEntry& entry) {
    // A build leaves previous_build_config.mk and the like in its output.
    return entry.name == "Android.bp" ||
           (entry.name.ends_with(".mk") && !contains(entry.name, "build_config") &&
            entry.name != "clean_steps.mk");
  });
}

class Walk {
 public:
  enum class Depth { Flat, Deep };

  /// Adds the files of `directory`, which the device has at `mountPoint`.
  void add(const Root& root, const std::string& directory, const std::string& mountPoint,
           Depth depth) {
    const auto folder = root.find(directory);
    const auto entries = root.list(directory);
    // Without a word, its scripts would pass and its programs would count as missing.
    if (!entries && entries.error().code == EACCES && baseName(directory) != "lost+found")
      unreadable_ = entries.error();
    if (!folder || !entries) return;
    for (const DirectoryEntry& entry : *entries) {
      const std::string devicePath = cat(mountPoint, '/', entry.name);
      if (entry.kind == FileKind::Directory) {
        if (depth == Depth::Deep) add(root, cat(directory, '/', entry.name), devicePath, depth);
        continue;
      }
      InstalledFile file{canonicalPath(devicePath)};
      if (!seen_.insert(file.devicePath).second) continue;
      if (entry.kind == FileKind::Regular) {
        std::string_view parent = folder->hostPath;
        if (parent.ends_with("/.")) parent.remove_suffix(2);
        file.hostPath = cat(parent, '/', entry.name);
        if (!isWithin(file.devicePath, "/apex")) inventory_.classify(file.hostPath);
      }
      inventory_.installed.push_back(std::move(file));
    }
  }

  Expected<Inventory> take() {
    if (unreadable_) return Failure(*unreadable_);
    return std::move(inventory_);
  }

 private:
  Inventory inventory_;
  std::set<std::string> seen_;
  std::optional<Error> unreadable_;
};

}  // namespace

void Inventory::classify(const std::string& hostPath) {
  const std::string_view name = baseName(hostPath);
  if (name.ends_with(".prop") || name == "prop.default") {
    propertyFiles.push_back(hostPath);
  } else if (isFsConfig(hostPath) || hostPath.ends_with("/etc/passwd") ||
             hostPath.ends_with("/etc/group")) {
    idFiles.push_back(hostPath);
  } else if (name.ends_with("property_contexts")) {
    propertyContexts.push_back(hostPath);
  } else if (name.ends_with("file_contexts")) {
    fileContexts.push_back(hostPath);
  } else if (name.ends_with(".te") || name.ends_with(".cil")) {
    policyFiles.push_back(hostPath);
  } else if (name.starts_with("fstab")) {
    fstabs.push_back(hostPath);
  }
}

Expected<Inventory> inventoryOfImage(const Root& root) {
  Walk walk;
  for (const std::string_view partition : kPartitions) {
    walk.add(root, cat('/', partition), cat('/', partition), Walk::Depth::Deep);
  }
  walk.add(root, "/", "", Walk::Depth::Flat);
  walk.add(root, "/root", "", Walk::Depth::Deep);
  // Where the system image has a first script, the boot image's ramdisk is recovery's.
  if (!root.has("/init.rc") && !root.has("/system/etc/init/hw/init.rc")) {
    walk.add(root, "/boot/ramdisk", "", Walk::Depth::Deep);
  }
  return walk.take();
}

Expected<Inventory> inventoryOfPartitions(const std::map<std::string, std::string>& folders) {
  Walk walk;
  for (const std::string_view partition : kPartitions) {
    const auto folder = folders.find(std::string(partition));
    if (folder == folders.end()) continue;
    const auto root = Root::open(folder->second);
    if (!root) return Failure(root.error());
    walk.add(*root, "/", cat('/', partition), Walk::Depth::Deep);
  }
  return walk.take();
}

std::optional<std::string> recoveryFolderOf(const std::string& folder) {
  for (const char* place : {"recovery/root", "recovery/ramdisk"}) {
    std::string path = cat(folder, folder.ends_with('/') ? "" : "/", place);
    if (listDirectory(path)) return path;
  }
  return std::nullopt;
}

bool looksLikeImage(const Root& root) {
  if (hasBuildFiles(root)) return false;
  return root.has("/init.rc") || root.has("/root/init.rc") ||
         std::ranges::any_of(kPartitions, [&](std::string_view partition) {
           return root.has(cat('/', partition, "/etc/init"));
         });
}

std::optional<std::string> partitionIn(const Root& root, std::string_view folderName) {
  if (hasBuildFiles(root) || !root.has("/etc/init")) return std::nullopt;
  if (std::ranges::count(kPartitions, folderName) > 0) return std::string(folderName);
  if (root.has("/etc/init/hw/init.rc")) return "system";
  return root.has("/build.prop") ? std::optional<std::string>("vendor") : std::nullopt;
}

}  // namespace rc::image
