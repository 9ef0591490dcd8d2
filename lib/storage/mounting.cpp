#include "storage/mounting.h"

#include <fcntl.h>
#include <sys/ioctl.h>
#include <sys/mount.h>
#include <sys/stat.h>

#include <algorithm>
#include <array>
#include <climits>
#include <cstdlib>

#include "storage/mount_table.h"
#include "storage/superblock.h"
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

bool belongsTo(const Entry& entry, Phase phase) {
  if (phase == Phase::FirstStage) return entry.has("first_stage_mount");
  if (entry.has("voldmanaged") || entry.has("recoveryonly")) return false;
  if (entry.type == "swap" || entry.type == "emmc" || entry.type == "mtd") return false;
  if (entry.mountPoint == "/" || entry.mountPoint == "/system") return false;
  return phase == Phase::Both || entry.has("latemount") == (phase == Phase::Late);
}

Expected<std::string> deviceOf(const Entry& entry) {
  std::string_view label = entry.device;
  if (!isExt(entry.type) || !consumePrefix(label, "LABEL=")) return entry.device;
  for (const auto& node : entriesOf("/dev/block")) {
    if (node.kind != FileKind::Other) continue;
    std::string device = "/dev/block/" + node.name;
    const auto superblock = readSuperblock(device, entry.type);
    if (superblock && superblock->label == label) return device;
  }
  return fail("no disk has the label ", quote(label));
}

/// Its status does not matter: if the file system is beyond repair, the mount says so.
void check(const std::string& device, std::string_view type, bool thoroughly, const Warn& warn) {
  const std::string program = isExt(type) ? "/system/bin/e2fsck" : "/system/bin/fsck.f2fs";
  const char* how = isExt(type) ? (thoroughly ? "-fy" : "-y") : (thoroughly ? "-f" : "-a");
  if (!exists(program)) return warn(cat(quote(device), " is not checked: there is no ", program));
  attempt(runOnTerminal({program, how, device}), warn);
}

Expected<void> attach(const std::string& device, const Entry& entry) {
  // Programs find a mount's disk by the name in /proc/mounts.
  std::array<char, PATH_MAX> real{};
  const bool resolved = device.starts_with("/dev/") && ::realpath(device.c_str(), real.data());
  if (::mount(resolved ? real.data() : device.c_str(), entry.mountPoint.c_str(), entry.type.c_str(),
              entry.mountFlags, entry.options.c_str()) == 0) {
    return {};
  }
  return failErrno("cannot mount ", quote(device), " at ", quote(entry.mountPoint), " as ",
                   printable(entry.type));
}

Expected<void> checkAndAttach(const std::string& device, const Entry& entry, const Warn& warn) {
  // A checker would make a wreck of the file system that a later entry is for.
  const auto superblock = readSuperblock(device, entry.type);
  if (!superblock) {
    return fail(quote(device), " holds no ", entry.type, " file system",
                entry.has("formattable") ? ", and formatting is not supported" : "");
  }
  const bool unclean = !superblock->clean && (entry.mountFlags & MS_RDONLY) == 0;
  if (entry.has("check") || unclean) check(device, entry.type, unclean, warn);
  auto attached = attach(device, entry);
  if (attached || attached.error().code == EBUSY) return attached;
  check(device, entry.type, true, warn);
  return attach(device, entry);
}

Expected<void> mountEntry(const Entry& entry, const Warn& warn) {
  for (const auto& [flag, feature] : kUnsupported) {
    if (entry.has(flag)) return fail(quote(flag), " is not supported: rcexec has no ", feature);
  }
  const auto device = deviceOf(entry);
  RC_TRY(device);
  if (entry.has("checkpoint"))
    warn(cat(entry.place, ": checkpoints are not supported, so it is mounted without"));

  // Images for devices without the partition have a link in its place.
  if (readLink(entry.mountPoint)) ::unlink(entry.mountPoint.c_str());
  ::mkdir(entry.mountPoint.c_str(), 0755);
  RC_TRY(isCheckable(entry.type) && exists(*device) ? checkAndAttach(*device, entry, warn)
                                                    : attach(*device, entry));
  if ((entry.mountFlags & MS_RDONLY) == 0) return {};
  if (const auto disk = openFile(*device, O_RDONLY | O_NONBLOCK)) {
    const int on = 1;
    ::ioctl(disk->get(), BLKROSET, &on);
  }
  return {};
}

/// An entry whose disk never appears is no failure, as one fstab often serves several boards.
Alternatives fromFirstPresent(Alternatives entries, const Warn& warn) {
  for (; !entries.empty(); entries = entries.subspan(1)) {
    Entry entry = entries.front();
    auto found = assign(entry.device, deviceOf(entry));
    if (found && !entry.has("logical")) found = awaitDevice(entry);
    if (found) break;
    warn(cat(entry.place, " is skipped: ", found.error().message));
  }
  return entries;
}

}  // namespace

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

Mounted mountAll(const Fstab& fstab, Phase phase, const Warn& warn) {
  Mounted result;
  std::vector<std::string> problems;
  for (const Alternatives alternatives : entriesFor(fstab, phase)) {
    // The first stage has dealt with these, unless it could do without them.
    const Entry& first = alternatives.front();
    if (first.has("first_stage_mount") &&
        (!first.has("formattable") || isMounted(first.mountPoint)))
      continue;
    const Alternatives present = fromFirstPresent(alternatives, warn);
    if (present.empty()) continue;
    const auto mounted = mountOne(present, warn);
    if (!mounted) problems.push_back(mounted.error().message);
    if (!mounted || !*mounted) continue;
    result.fileEncryption |= (*mounted)->has("fileencryption");
    result.encryptable |= (*mounted)->has("encryptable");
  }
  result.outcome = failIfAny(problems);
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
