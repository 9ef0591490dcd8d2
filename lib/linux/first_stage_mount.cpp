#include "linux/first_stage_mount.h"

#include <sys/mount.h>
#include <sys/utsname.h>

#include <algorithm>
#include <cstdlib>

#include "linux/mounts.h"
#include "storage/mount_table.h"
#include "storage/mounting.h"
#include "storage/shortfalls.h"
#include "support/event_loop.h"
#include "support/paths.h"
#include "ueventd/devices.h"
#include "ueventd/modules.h"

namespace rc::os {
namespace {

constexpr Duration kDiskPatience = std::chrono::seconds(10);
constexpr int kDiskPollMilliseconds = 100;
constexpr uint64_t kEventBufferBytes = uint64_t{16} << 20;
/// The image's level is in /system. This is the one that brought first_stage_mount.
constexpr storage::Level kFirstStageLevel{29};

/// A ramdisk that serves several kernels has a directory for each, such as 6.1 or 6.1-gki.
void loadModules(const Warn& warn) {
  const std::string top = "/lib/modules";
  utsname system{};
  ::uname(&system);
  const auto series = [](const char* release) {
    char* rest = nullptr;
    const long major = std::strtol(release, &rest, 10);
    return std::pair(major, *rest == '.' ? std::strtol(rest + 1, nullptr, 10) : -1);
  };
  std::vector<std::string> directories = {cat(top, '/', std::string_view(system.release))};
  for (const auto& entry : entriesOf(top)) {
    if (series(entry.name.c_str()) == series(system.release))
      directories.push_back(cat(top, '/', entry.name));
  }
  directories.push_back(top);

  for (const std::string& directory : directories) {
    ueventd::Modules modules({&directory, 1}, readFile("/proc/cmdline").value_or(""));
    const std::vector<std::string> listed = modules.listed();
    for (const std::string& name : listed) attempt(modules.load(name), warn);
    if (!listed.empty()) return;
  }
}

/// There is no ueventd yet, so init makes the nodes and links of the disks.
Expected<void> findDisks(std::span<const storage::Alternatives> wanted,
                         const property::Store& properties, const Warn& warn) {
  const auto socket = ueventd::UeventSocket::open(kEventBufferBytes, warn);
  RC_TRY(socket);
  const ueventd::Config config;
  const selinux::Labels labels;
  ueventd::Devices devices(config, ueventd::lookupIn(properties), labels, warn);
  std::vector<ueventd::Uevent> disks;
  const auto note = [&](const ueventd::Uevent& event) {
    if (event.subsystem == "block") disks.push_back(event);
  };
  const auto isThere = [](storage::Alternatives entries) {
    storage::Entry entry = entries.front();
    return storage::resolveLabel(entry) &&
           (!entry.device.starts_with("/dev/") || exists(entry.device));
  };

  socket->replay("/sys/devices", note);
  for (const Instant end = EventLoop::now() + kDiskPatience; EventLoop::now() < end;) {
    devices.coldboot(disks);
    if (std::ranges::all_of(wanted, isThere)) break;
    socket->receive(note, kDiskPollMilliseconds);
  }
  return {};
}

Expected<void> mountEarly(storage::Alternatives alternatives, const storage::Context& context) {
  storage::Fstab entries(alternatives.begin(), alternatives.end());
  for (storage::Entry& entry : entries) {
    RC_TRY(storage::checkMountable(entry, context.level, storage::FirstStage::Own));
    attempt(storage::resolveLabel(entry), context.warn);
  }
  RC_TRY(storage::mountOne(entries, context));
  return {};
}

Expected<void> switchRoot(const std::string& root) {
  for (const storage::Mount& mount : storage::mountTable()) {
    const std::string& point = mount.point;
    // Those further down move with their parents.
    if (point == "/" || point == root || !parentOf(point).empty()) continue;
    if (exists(root + point)) RC_TRY(mountAt(root + point, "", point, MS_MOVE));
  }
  if (::chdir(root.c_str()) != 0) return failErrno("cannot change to ", root);
  RC_TRY(mountAt("/", "", root, MS_MOVE));
  if (::chroot(".") != 0) return failErrno("cannot change the root to ", root);
  return {};
}

}  // namespace

Expected<bool> mountFirstStage(const property::Store& properties, const Warn& warn) {
  loadModules(warn);
  const auto path = storage::findFstab(properties);
  if (!path) return false;
  // A later mount_all says what is wrong with an fstab that is not meant for this stage.
  if (!contains(readFile(*path).value_or(""), "first_stage_mount")) return false;
  auto fstab = storage::readFstab(*path, properties);
  RC_TRY(fstab);
  for (storage::Entry& entry : *fstab) {
    if (entry.mountPoint == "/") entry.mountPoint = "/system";
  }
  const storage::Context context{kFirstStageLevel, properties, warn};
  auto wanted = storage::entriesFor(*fstab, storage::Phase::FirstStage, context.level);
  RC_TRY(findDisks(wanted, properties, warn));

  const auto isSystem = [](storage::Alternatives each) { return each[0].mountPoint == "/system"; };
  std::stable_partition(wanted.begin(), wanted.end(), isSystem);
  bool switched = false;
  for (const storage::Alternatives entries : wanted) {
    const auto mounted = mountEarly(entries, context);
    // The second stage formats what is blank.
    if (!entries.front().mayFail() && !entries.front().has("formattable")) RC_TRY(mounted);
    if (!attempt(mounted, warn) || !isSystem(entries)) continue;
    RC_TRY(switchRoot("/system"));
    switched = true;
  }
  return switched;
}

}  // namespace rc::os
