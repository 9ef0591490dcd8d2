#include "storage/mounting.h"

#include <fcntl.h>
#include <sys/ioctl.h>
#include <sys/mount.h>
#include <sys/stat.h>

#include <algorithm>
#include <array>
#include <climits>
#include <cstdlib>

#include "storage/formatting.h"
#include "storage/mount_table.h"
#include "support/files.h"
#include "support/paths.h"
#include "support/subprocess.h"

namespace rc::storage {
namespace {

constexpr int kDevicePolls = 2000;
constexpr useconds_t kDevicePollPause = 10'000;

bool belongsTo(const Entry& entry, Phase phase, const Level& level) {
  if (!entry.holdsFileSystem()) return false;
  if (phase == Phase::FirstStage) return entry.has("first_stage_mount");
  if (!entry.isForInit() || level.skips(entry.mountPoint)) return false;
  return phase == Phase::Both || entry.has("latemount") == (phase == Phase::Late);
}

/// Its status does not matter: if the file system is beyond repair, the mount says so.
void check(const Entry& entry, bool thoroughly, const Warn& warn) {
  const bool ext = isExt(entry.type);
  const std::string program = ext ? "/system/bin/e2fsck" : "/system/bin/fsck.f2fs";
  const char* how = ext ? (thoroughly ? "-fy" : "-y") : (thoroughly ? "-f" : "-a");
  if (!exists(program))
    return warn(cat(quote(entry.device), " is not checked: there is no ", program));
  attempt(runOnTerminal({program, how, entry.device}), warn);
}

void prepare(const Entry& entry, const Superblock& superblock, const Context& context) {
  const bool ext = isExt(entry.type);
  bool thoroughly = !superblock.clean && (entry.mountFlags & MS_RDONLY) == 0;
  if (const auto quota =
          ext ? quotaCommand(entry, superblock, context.level, context.properties) : std::nullopt) {
    attempt(runOnTerminal(*quota), context.warn);
    thoroughly |= entry.has("quota");
  }
  if (entry.has("check") || thoroughly) check(entry, thoroughly, context.warn);

  const auto checked = ext ? readSuperblock(entry.device, entry.type) : std::nullopt;
  if (!checked) return;
  for (const Command& command : tuningCommands(entry, *checked, context.level, context.properties))
    attempt(runOnTerminal(command), context.warn);
}

Expected<void> attach(const Entry& entry, const Level& level) {
  // Programs find a mount's disk by the name in /proc/mounts.
  std::array<char, PATH_MAX> real{};
  const bool resolved =
      entry.device.starts_with("/dev/") && ::realpath(entry.device.c_str(), real.data());
  // Such a mount only shows that the partition has yet to be encrypted.
  const bool probes = entry.encryptsMetadata() && level.probesReadOnly();
  const auto mountWith = [&](std::string_view more) {
    return ::mount(resolved ? real.data() : entry.device.c_str(), entry.mountPoint.c_str(),
                   entry.type.c_str(), entry.mountFlags | (probes ? MS_RDONLY : 0),
                   cat(entry.options, more).c_str()) == 0;
  };
  if (entry.holdsCheckpoint) {
    // f2fs says EAGAIN until it may leave enough of its garbage uncollected.
    for (int share = 0; share <= 100; share += 10) {
      if (mountWith(cat(",checkpoint=disable:", share, '%'))) return {};
      if (errno != EAGAIN) break;
    }
    if (errno == EINVAL && mountWith(",checkpoint=disable")) return {};
  }
  if ((!entry.holdsCheckpoint || errno == EINVAL) && mountWith("")) return {};
  return failErrno("cannot mount ", quote(entry.device), " at ", quote(entry.mountPoint), " as ",
                   printable(entry.type));
}

Expected<void> checkAndAttach(const Entry& entry, const Context& context) {
  // A checker would make a wreck of what is encrypted, or of what a later entry is for.
  const auto superblock = readSuperblock(entry.device, entry.type);
  if (!superblock)
    return Failure(
        Error{cat(quote(entry.device), " holds no ", entry.type, " file system"), EINVAL});
  prepare(entry, *superblock, context);
  auto attached = attach(entry, context.level);
  if (attached || attached.error().code == EBUSY) return attached;
  check(entry, true, context.warn);
  return attach(entry, context.level) ? Expected<void>() : attached;
}

Expected<void> mountEntry(const Entry& entry, const Context& context) {
  // Images for devices without the partition have a link in its place.
  if (readLink(entry.mountPoint)) ::unlink(entry.mountPoint.c_str());
  ::mkdir(entry.mountPoint.c_str(), 0755);
  RC_TRY(isCheckable(entry.type) && exists(entry.device) ? checkAndAttach(entry, context)
                                                         : attach(entry, context.level));
  if ((entry.mountFlags & MS_RDONLY) == 0) return {};
  if (const auto disk = openFile(entry.device, O_RDONLY | O_NONBLOCK)) {
    const int on = 1;
    ::ioctl(disk->get(), BLKROSET, &on);
  }
  return {};
}

}  // namespace

Expected<void> failIfAny(const std::vector<std::string>& problems) {
  return problems.empty() ? Expected<void>() : fail(join(problems, "; "));
}

Expected<void> resolveLabel(Entry& entry) {
  std::string_view label = entry.device;
  if (!isExt(entry.type) || !consumePrefix(label, "LABEL=")) return {};
  for (const auto& node : entriesOf("/dev/block")) {
    if (node.kind != FileKind::Other) continue;
    const auto superblock = readSuperblock("/dev/block/" + node.name, entry.type);
    if (!superblock || superblock->label != label) continue;
    entry.device = "/dev/block/" + node.name;
    return {};
  }
  return fail("no disk has the label ", quote(label));
}

Expected<void> awaitNode(const std::string& device) {
  for (int poll = 0; !exists(device); ++poll) {
    if (poll == kDevicePolls) return fail(quote(device), " did not appear in time");
    ::usleep(kDevicePollPause);
  }
  return {};
}

std::vector<Alternatives> entriesFor(const Fstab& fstab, Phase phase, const Level& level) {
  std::vector<Alternatives> groups;
  for (auto first = fstab.begin(); first != fstab.end();) {
    if (!belongsTo(*first, phase, level)) {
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

Expected<const Entry*> mountOne(Alternatives alternatives, const Context& context) {
  std::vector<std::string> problems;
  int code = 0;
  for (const Entry& entry : alternatives) {
    const auto mounted = mountEntry(entry, context);
    if (mounted) return &entry;
    problems.push_back(cat(entry.place, ": ", mounted.error().message));
    if (code == 0) code = mounted.error().code;
  }
  return Failure(Error{join(problems, "; "), code});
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
