#include "storage/mounting.h"

#include <fcntl.h>
#include <mntent.h>
#include <sys/ioctl.h>
#include <sys/mount.h>
#include <sys/stat.h>

#include <algorithm>
#include <array>

#include "support/files.h"
#include "support/paths.h"
#include "support/subprocess.h"

namespace rc::storage {
namespace {

constexpr int kDevicePolls = 2000;
constexpr useconds_t kDevicePollPause = 10'000;

/// Mounting such an entry plainly would skip a check, or expose data, that its author relies on.
constexpr std::pair<std::string_view, std::string_view> kUnsupported[] = {
    {"avb", "verified boot"},
    {"avb_keys", "verified boot"},
    {"verify", "verified boot"},
    {"logical", "dynamic partitions"},
    {"keydirectory", "metadata encryption"},
    {"forceencrypt", "full-disk encryption"},
    {"forcefdeorfbe", "full-disk encryption"},
};

bool isMounted(const std::string& path) { return std::ranges::count(mountPoints(), path) > 0; }

bool belongsTo(const Entry& entry, Phase phase) {
  if (phase == Phase::FirstStage) return entry.has("first_stage_mount");
  if (entry.has("voldmanaged") || entry.has("recoveryonly")) return false;
  if (entry.type == "swap" || entry.type == "emmc" || entry.type == "mtd") return false;
  if (entry.mountPoint == "/" || entry.mountPoint == "/system") return false;
  return phase == Phase::Both || entry.has("latemount") == (phase == Phase::Late);
}

bool isExt(const Entry& entry) { return entry.type.starts_with("ext"); }

struct ExtState {
  bool valid;
  bool clean;
};

ExtState readExtState(const std::string& device) {
  constexpr off_t kSuperblock = 1024;
  constexpr size_t kMagic = 0x38;
  constexpr size_t kState = 0x3A;
  constexpr size_t kIncompatibleFeatures = 0x60;
  constexpr unsigned kNeedsRecovery = 4;
  std::array<unsigned char, 128> block{};
  const auto file = openFile(device, O_RDONLY);
  if (!file || ::pread(file->get(), block.data(), block.size(), kSuperblock) < 0) return {};
  return {block[kMagic] == 0x53 && block[kMagic + 1] == 0xEF,
          block[kState] == 1 && (block[kIncompatibleFeatures] & kNeedsRecovery) == 0};
}

/// Its status does not matter: if the file system is beyond repair, the mount says so.
void check(const Entry& entry, bool thoroughly, const Warn& warn) {
  std::vector<std::string> command;
  if (isExt(entry)) command = {"/system/bin/e2fsck", thoroughly ? "-fy" : "-y", entry.device};
  if (entry.type == "f2fs") command = {"/system/bin/fsck.f2fs", "-a", entry.device};
  if (command.empty()) return;
  if (!exists(command.front()))
    return warn(cat(quote(entry.device), " is not checked: there is no ", command.front()));
  attempt(runToEnd(command), warn);
}

Expected<void> mountEntry(const Entry& entry, const Warn& warn) {
  for (const auto& [flag, feature] : kUnsupported) {
    if (entry.has(flag)) return fail(quote(flag), " is not supported: rcexec has no ", feature);
  }
  RC_TRY(awaitDevice(entry));
  const bool readOnly = (entry.mountFlags & MS_RDONLY) != 0;
  bool unclean = false;
  if (isExt(entry) && exists(entry.device)) {
    // e2fsck would make a wreck of the file system that a later entry is for.
    const ExtState state = readExtState(entry.device);
    if (!state.valid) {
      return fail(quote(entry.device), " holds no ", entry.type, " file system",
                  entry.has("formattable") ? ", and formatting is not supported" : "");
    }
    unclean = !state.clean && !readOnly;
  }
  if (entry.has("check") || unclean) check(entry, unclean, warn);
  if (entry.has("checkpoint"))
    warn(cat(entry.place, ": checkpoints are not supported, so it is mounted without"));

  ::mkdir(entry.mountPoint.c_str(), 0755);
  if (::mount(entry.device.c_str(), entry.mountPoint.c_str(), entry.type.c_str(), entry.mountFlags,
              entry.options.c_str()) != 0) {
    return failErrno("cannot mount ", quote(entry.device), " at ", quote(entry.mountPoint), " as ",
                     printable(entry.type));
  }
  if (const auto device = readOnly ? openFile(entry.device, O_RDONLY) : UniqueFd();
      device && *device) {
    const int on = 1;
    ::ioctl(device->get(), BLKROSET, &on);
  }
  return {};
}

}  // namespace

std::vector<std::string> mountPoints() {
  std::vector<std::string> points;
  FILE* table = ::setmntent("/proc/self/mounts", "re");
  if (!table) return points;
  while (const mntent* entry = ::getmntent(table)) points.emplace_back(entry->mnt_dir);
  ::endmntent(table);
  return points;
}

Expected<void> failIfAny(const std::vector<std::string>& problems) {
  return problems.empty() ? Expected<void>() : fail(join(problems, "; "));
}

Expected<void> awaitDevice(const Entry& entry) {
  if (!entry.has("wait")) return {};
  for (int poll = 0; !exists(entry.device); ++poll) {
    if (poll == kDevicePolls) return fail(quote(entry.device), " did not appear in time");
    ::usleep(kDevicePollPause);
  }
  return {};
}

std::vector<Alternatives> entriesFor(const Fstab& fstab, Phase phase) {
  std::vector<Alternatives> groups;
  for (auto first = fstab.begin(); first != fstab.end();) {
    if (!belongsTo(*first, phase)) {
      ++first;
      continue;
    }
    const auto end = std::find_if(first, fstab.end(), [&](const Entry& entry) {
      return entry.mountPoint != first->mountPoint;
    });
    groups.emplace_back(first, end);
    first = end;
  }
  return groups;
}

Expected<const Entry*> mountOne(Alternatives alternatives, const Warn& warn) {
  std::vector<std::string> problems;
  for (const Entry& entry : alternatives) {
    const auto mounted = mountEntry(entry, warn);
    if (mounted) return &entry;
    problems.push_back(cat(entry.place, ": ", mounted.error().message));
  }
  const Entry& first = alternatives.front();
  if (!first.has("nofail") && !first.has("no_fail")) RC_TRY(failIfAny(problems));
  attempt(failIfAny(problems), warn);
  return nullptr;
}

Expected<Mounted> mountAll(const Fstab& fstab, Phase phase, const Warn& warn) {
  Mounted result;
  std::vector<std::string> problems;
  for (const Alternatives alternatives : entriesFor(fstab, phase)) {
    // The first stage has dealt with these, unless it could do without them.
    const Entry& first = alternatives.front();
    if (first.has("first_stage_mount") &&
        (!first.has("formattable") || isMounted(first.mountPoint)))
      continue;
    const auto mounted = mountOne(alternatives, warn);
    if (!mounted) problems.push_back(mounted.error().message);
    if (mounted && *mounted && (*mounted)->has("fileencryption")) result.fileEncryption = true;
  }
  RC_TRY(failIfAny(problems));
  return result;
}

Expected<void> unmountAll(const Fstab& fstab) {
  std::vector<std::string> problems;
  for (size_t i = fstab.size(); i-- > 0;) {
    const std::string& point = fstab[i].mountPoint;
    if (isMounted(point) && ::umount(point.c_str()) != 0)
      problems.push_back(failErrno("cannot unmount ", quote(point)).value().message);
  }
  return failIfAny(problems);
}

}  // namespace rc::storage
