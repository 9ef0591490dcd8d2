#include "linux/mounts.h"

#include <fcntl.h>
#include <linux/loop.h>
#include <sys/ioctl.h>
#include <sys/mount.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>

#include <algorithm>
#include <csignal>

#include "storage/mount_table.h"
#include "storage/mtd.h"
#include "support/files.h"

namespace rc::os {
namespace {

using Kind = language::Operand::Kind;

struct LoopDevice {
  std::string path;
  UniqueFd fd;  ///< The device detaches itself once this is closed and it is not mounted.
};

/// Makes the node if it is missing, as it is on an image without ueventd.
Expected<UniqueFd> openNode(const std::string& path, mode_t type,
                            const std::string& sysfsDirectory) {
  if (::access(path.c_str(), F_OK) != 0) {
    const auto numbers = readFile(sysfsDirectory + "/dev");
    if (!numbers) return failFrom(numbers.error(), "the kernel has no loop devices");
    const auto parts = split(trim(*numbers), ':');
    const auto number = [](std::string_view text) {
      return static_cast<unsigned>(parseInt(text).value_or(0));
    };
    ::mknod(path.c_str(), type | 0600, makedev(number(parts.front()), number(parts.back())));
  }
  return openFile(path, O_RDWR);
}

Expected<LoopDevice> attachLoop(const std::string& path, bool readOnly) {
  const auto file = openFile(path, (readOnly ? O_RDONLY : O_RDWR) | O_NONBLOCK);
  if (!file) return Failure(file.error());
  const auto control = openNode("/dev/loop-control", S_IFCHR, "/sys/class/misc/loop-control");
  if (!control) return Failure(control.error());
  const int number = ::ioctl(control->get(), LOOP_CTL_GET_FREE);
  if (number < 0) return failErrno("there is no free loop device");

  ::mkdir("/dev/block", 0755);
  const std::string node = cat("/dev/block/loop", number);
  auto device = openNode(node, S_IFBLK, cat("/sys/block/loop", number));
  if (!device) return Failure(device.error());
  const loop_info64 info{.lo_flags = LO_FLAGS_AUTOCLEAR};
  if (::ioctl(device->get(), LOOP_SET_FD, file->get()) != 0 ||
      ::ioctl(device->get(), LOOP_SET_STATUS64, &info) != 0) {
    return failErrno("cannot attach ", quote(path), " to ", node);
  }
  return LoopDevice{node, std::move(*device)};
}

/// Latest first, which puts a mount before the one that it lies on.
std::vector<std::string> writableDisks() {
  std::vector<std::string> points;
  for (const storage::Mount& mount : storage::mountTable()) {
    if (mount.source.starts_with("/dev/") && mount.writable) points.push_back(mount.point);
  }
  std::ranges::reverse(points);
  return points;
}

bool release(const std::string& point) {
  return ::umount(point.c_str()) == 0 ||
         ::mount(nullptr, point.c_str(), nullptr, MS_REMOUNT | MS_RDONLY, nullptr) == 0;
}

}  // namespace

Expected<void> mountAt(const std::string& target, const std::string& type,
                       const std::string& source, unsigned long flags, const std::string& options) {
  if (::mount(source.c_str(), target.c_str(), type.c_str(), flags,
              options.empty() ? nullptr : options.c_str()) == 0)
    return {};
  return failErrno("cannot mount ", quote(source), " at ", quote(target));
}

Expected<std::string> fileOfSource(std::string_view source) {
  if (consumePrefix(source, "mtd@")) {
    const auto number = storage::findMtdPartition(source);
    RC_TRY(number);
    return cat("/dev/block/mtdblock", *number);
  }
  consumePrefix(source, "loop@");
  return std::string(source);
}

Expected<void> mountCommand(const language::Arguments& arguments) {
  const auto flags = arguments.get<unsigned long>(Kind::Flags);
  const auto file = fileOfSource(arguments[2]);
  RC_TRY(file);

  LoopDevice loop;
  if (arguments[2].starts_with("loop@"))
    RC_TRY(assign(loop, attachLoop(*file, (flags & MS_RDONLY) != 0)));
  return mountAt(arguments.text(3), arguments.text(1), loop.fd ? loop.path : *file, flags,
                 std::string(arguments.word(Kind::Data)));
}

bool isMountPoint(const std::string& path) {
  struct stat self {};
  struct stat parent {};
  return ::stat(path.c_str(), &self) == 0 && ::stat((path + "/..").c_str(), &parent) == 0 &&
         self.st_dev != parent.st_dev;
}

std::vector<std::string> releaseDisks() {
  constexpr int kAttempts = 30;
  constexpr useconds_t kPause = 100'000;
  ::sync();
  std::vector<std::string> points = writableDisks();
  for (int attempt = 0; attempt < kAttempts; ++attempt) {
    std::erase_if(points, release);
    if (points.empty()) break;
    ::kill(-1, SIGKILL);
    ::usleep(kPause);
  }
  ::sync();
  return points;
}

}  // namespace rc::os
