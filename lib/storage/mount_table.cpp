#include "storage/mount_table.h"

#include <mntent.h>

#include <algorithm>

#include "support/files.h"
#include "support/paths.h"

namespace rc::storage {
namespace {

/// Empty if a mapped device lies on several.
std::string partitionBelow(std::string device, const std::string& blocks) {
  while (device.starts_with("dm-")) {
    const auto below = entriesOf(cat(blocks, device, "/slaves"));
    device = below.size() == 1 ? below.front().name : "";
  }
  return device;
}

std::string diskOf(const std::string& partition, const std::string& blocks) {
  if (partition.empty()) return {};
  for (const DirectoryEntry& disk : entriesOf(blocks)) {
    if (exists(cat(blocks, disk.name, '/', partition))) return disk.name;
  }
  return {};
}

}  // namespace

std::vector<Mount> mountTable() {
  std::vector<Mount> mounts;
  FILE* table = ::setmntent("/proc/self/mounts", "re");
  if (!table) return mounts;
  while (const mntent* entry = ::getmntent(table)) {
    mounts.push_back(
        {entry->mnt_fsname, entry->mnt_dir, entry->mnt_type, ::hasmntopt(entry, "rw") != nullptr});
  }
  ::endmntent(table);
  return mounts;
}

bool isMounted(std::string_view point) {
  return std::ranges::count(mountTable(), point, &Mount::point) > 0;
}

std::vector<property::Setting> describeMounts(std::span<const Mount> mounts, int api,
                                              const std::string& root) {
  std::vector<property::Setting> settings;
  if (api < 29) return settings;
  const std::string blocks = root + "/sys/block/";
  for (const Mount& mount : mounts) {
    if (!mount.source.starts_with("/dev/block/") || mount.point.starts_with("/apex/")) continue;
    std::string device(baseName(readLink(root + mount.source).value_or(mount.source)));
    if (device.starts_with("loop")) continue;
    std::string suffix = mount.point == "/" ? "/root" : mount.point;
    std::ranges::replace(suffix, '/', '.');
    if (!property::isLegalName("dev" + suffix)) continue;

    if (api < 33) {
      if (device.starts_with("sd")) device.resize(device.find_last_not_of("0123456789") + 1);
      if (exists(blocks + device + "/queue")) settings.push_back({"dev.mnt.blk" + suffix, device});
      continue;
    }
    const std::string partition = partitionBelow(device, blocks);
    if (const std::string disk = diskOf(partition, blocks); !disk.empty()) {
      settings.insert(settings.end(), {{"dev.mnt.dev" + suffix, device},
                                       {"dev.mnt.blk" + suffix, partition},
                                       {"dev.mnt.rootdisk" + suffix, disk}});
    }
  }
  return settings;
}

}  // namespace rc::storage
