#include "storage/fstab.h"

#include <sys/mount.h>

#include <algorithm>

#include "support/files.h"
#include "support/paths.h"

namespace rc::storage {
namespace {

struct MountFlag {
  std::string_view name;
  unsigned long bits;
};

constexpr MountFlag kMountFlags[] = {
    {"defaults", 0},           {"rw", 0},
    {"ro", MS_RDONLY},         {"noatime", MS_NOATIME},
    {"noexec", MS_NOEXEC},     {"nosuid", MS_NOSUID},
    {"nodev", MS_NODEV},       {"nodiratime", MS_NODIRATIME},
    {"sync", MS_SYNCHRONOUS},  {"remount", MS_REMOUNT},
    {"bind", MS_BIND},         {"rec", MS_REC},
    {"private", MS_PRIVATE},   {"unbindable", MS_UNBINDABLE},
    {"slave", MS_SLAVE},       {"shared", MS_SHARED},
    {"lazytime", MS_LAZYTIME}, {"nosymfollow", MS_NOSYMFOLLOW},
};

void readOptions(std::string_view words, Entry& entry) {
  for (const std::string_view word : split(words, ',')) {
    const auto* flag = std::ranges::find(kMountFlags, word, &MountFlag::name);
    if (flag != std::end(kMountFlags)) {
      entry.mountFlags |= flag->bits;
    } else {
      entry.options += cat(entry.options.empty() ? "" : ",", word);
    }
  }
}

Expected<void> selectSlot(Entry& entry, std::string_view suffix) {
  if (!entry.has("slotselect") && !entry.has("slotselect_other")) return {};
  if (suffix.empty()) return fail(entry.place, ": slotselect needs androidboot.slot_suffix");
  entry.device += entry.has("slotselect") ? suffix : suffix == "_a" ? "_b" : "_a";
  return {};
}

}  // namespace

std::optional<std::string_view> Entry::diskKeyPlace() const {
  for (const char* flag : {"encryptable", "forceencrypt", "forcefdeorfbe"}) {
    if (has(flag)) return value(flag);
  }
  return std::nullopt;
}

int64_t Entry::length() const {
  return parseInt(value("length"), INT64_MIN, INT64_MAX).value_or(0);
}

Expected<Fstab> parseFstab(std::string_view text, std::string_view path,
                           std::string_view slotSuffix) {
  Fstab fstab;
  size_t number = 0;
  for (const std::string_view line : split(text, '\n')) {
    ++number;
    const auto words = fields(line);
    if (words.empty() || words.front().starts_with('#')) continue;
    Entry& entry = fstab.emplace_back(Entry{cat(printable(path), ':', number)});
    if (words.size() < 5) {
      return fail(entry.place, ": expected DEVICE MOUNT_POINT TYPE OPTIONS FLAGS, not ",
                  quote(line));
    }
    entry.device = words[0];
    entry.mountPoint = words[1];
    entry.type = words[2];
    readOptions(words[3], entry);
    for (const std::string_view flag : split(words[4], ',')) {
      const size_t equals = std::min(flag.find('='), flag.size());
      entry.managerFlags.emplace(flag.substr(0, equals),
                                 flag.substr(std::min(equals + 1, flag.size())));
    }
    RC_TRY(selectSlot(entry, slotSuffix));
  }
  if (fstab.empty()) return fail(quote(path), " has no entries");
  return fstab;
}

std::set<std::string> controllersIn(const Fstab& fstab) {
  std::set<std::string> controllers;
  for (const Entry& entry : fstab) {
    std::string_view path = entry.device;
    if (!consumePrefix(path, "/dev/block/") || !contains(path, "/by-name/")) continue;
    path = path.substr(0, path.find("/by-name/"));
    if (contains(path, "/")) controllers.emplace(path.substr(path.find('/') + 1));
  }
  return controllers;
}

std::vector<std::string> fstabPlaces(const property::Store& properties) {
  std::vector<std::string> places;
  for (const char* name :
       {"ro.boot.fstab_suffix", "ro.boot.hardware", "ro.boot.hardware.platform"}) {
    if (properties.get(name).empty()) continue;
    for (const char* directory : {"/odm/etc", "/vendor/etc", "/system/etc",
                                  "/first_stage_ramdisk/system/etc", "", "/first_stage_ramdisk"}) {
      places.push_back(cat(directory, "/fstab.", properties.get(name)));
    }
  }
  return places;
}

Expected<std::string> findFstab(const property::Store& properties) {
  for (const std::string& path : fstabPlaces(properties)) {
    if (exists(path)) return path;
  }
  return fail("there is no fstab for the hardware ", quote(properties.get("ro.boot.hardware")));
}

Expected<Fstab> readFstab(std::string path, const property::Store& properties) {
  if (path.empty()) RC_TRY(assign(path, findFstab(properties)));
  const auto text = readFile(path);
  RC_TRY(text);
  const bool onlySlot = !properties.has("ro.boot.slot_suffix") && properties.has("ro.boot.slot");
  return parseFstab(*text, path,
                    onlySlot ? cat('_', properties.get("ro.boot.slot"))
                             : cat(properties.get("ro.boot.slot_suffix")));
}

}  // namespace rc::storage
