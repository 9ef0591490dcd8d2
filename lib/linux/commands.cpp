#include "linux/commands.h"

#include <fcntl.h>
#include <linux/kd.h>
#include <linux/module.h>
#include <net/if.h>
#include <sys/ioctl.h>
#include <sys/mount.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/swap.h>
#include <sys/syscall.h>
#include <sys/time.h>

#include <cstdlib>

#include "language/unsupported.h"
#include "linux/file_commands.h"
#include "linux/mounts.h"
#include "linux/process.h"
#include "support/files.h"
#include "support/paths.h"

namespace rc::os {
namespace {

using language::Arguments;
using language::Id;
using language::Op;
using Kind = language::Operand::Kind;

/// For the commands that are one system call on one path.
Expected<void> onPath(int (*call)(const char*), std::string_view verb, const std::string& path) {
  if (call(path.c_str()) == 0) return {};
  return failErrno("cannot ", verb, ' ', quote(path));
}

Expected<void> bringUp(std::string_view interface) {
  ifreq request{};
  interface.copy(request.ifr_name, IFNAMSIZ - 1);
  const UniqueFd socket(::socket(AF_INET, SOCK_DGRAM | SOCK_CLOEXEC, 0));
  if (socket && ::ioctl(socket.get(), SIOCGIFFLAGS, &request) == 0) {
    request.ifr_flags |= IFF_UP;
    if (::ioctl(socket.get(), SIOCSIFFLAGS, &request) == 0) return {};
  }
  return failErrno("cannot bring up ", quote(interface));
}

Expected<void> insertModule(const Arguments& arguments) {
  const auto index = std::min(arguments.get<size_t>(Kind::Subject), arguments.words().size());
  const auto module = openFile(arguments.text(index), O_RDONLY | O_NOFOLLOW | O_NONBLOCK);
  if (!module) return Failure(module.error());
  const int flags = arguments.has(language::flag::kForce)
                        ? MODULE_INIT_IGNORE_VERMAGIC | MODULE_INIT_IGNORE_MODVERSIONS
                        : 0;
  if (::syscall(SYS_finit_module, module->get(), join(arguments.from(index + 1), " ").c_str(),
                flags) == 0)
    return {};
  return failErrno("cannot load ", quote(arguments[index]));
}

Expected<void> setTimeZone(int minutesWest) {
  const struct timezone zone { .tz_minuteswest = minutesWest };
  if (::syscall(SYS_settimeofday, nullptr, &zone) == 0) return {};
  return failErrno("cannot set the time zone");
}

Expected<void> setKey(const Arguments& arguments) {
  if (arguments.words().size() < 4) return fail("'setkey' needs a table, an index and a value");
  const auto number = [&](size_t index) {
    return std::strtoul(arguments.text(index).c_str(), nullptr, 0);
  };
  const kbentry entry{static_cast<unsigned char>(number(1)), static_cast<unsigned char>(number(2)),
                      static_cast<unsigned short>(number(3))};
  const auto terminal = openFile("/dev/tty0", O_RDWR | O_NOCTTY | O_NONBLOCK);
  if (!terminal) return Failure(terminal.error());
  if (::ioctl(terminal->get(), KDSKBENT, &entry) == 0) return {};
  return failErrno("cannot change the key map");
}

/// Through system calls, as the files in /proc/sys belong to the host's root in a sandbox.
Expected<void> setName(int (*call)(const char*, size_t), std::string_view name) {
  if (call(name.data(), name.size()) == 0) return {};
  return failErrno("cannot set the name ", quote(name));
}

Expected<void> restoreLabels(const Arguments& arguments, const selinux::Labels& labels) {
  namespace flag = language::flag;
  const selinux::Walk walk{arguments.has(flag::kRecursive), arguments.has(flag::kCrossFileSystems),
                           arguments.has(flag::kSkipCredentialEncrypted),
                           arguments.has(flag::kForce), arguments.has(flag::kDataData)};
  Expected<void> result;
  for (const std::string_view path : arguments.from(arguments.get<size_t>(Kind::Subject, 1))) {
    if (auto done = labels.restore(std::string(path), walk); !done) result = std::move(done);
  }
  return result;
}

/// The context of the file that a command may make.
std::string contextOfNewFile(Op op, const Arguments& arguments, const selinux::Labels& labels) {
  if (labels.empty()) return {};
  // Most writes are to files that exist, and a look-up costs many times more than the write.
  const auto ifNew = [&](const std::string& path, mode_t type) {
    return exists(path) ? "" : labels.lookup(path, type);
  };
  switch (op) {
    case Op::Write: return ifNew(arguments.text(1), S_IFREG);
    case Op::Mkdir: return ifNew(arguments.text(1), S_IFDIR);
    case Op::Copy:
    case Op::CopyPerLine: return ifNew(arguments.text(2), S_IFREG);
    case Op::Symlink: return ifNew(arguments.text(2), S_IFLNK);
    default: return {};
  }
}

}  // namespace

Expected<void> perform(Op op, const Arguments& arguments, Habitat habitat,
                       const selinux::Labels& labels) {
  RC_TRY(language::checkSupport(op, arguments));
  const std::string first = arguments.text(1);
  const selinux::NewFileContext context(contextOfNewFile(op, arguments, labels));
  switch (op) {
    case Op::Write: return writeFile(first, arguments[2]);
    case Op::Copy: return copyFile(first, arguments.text(2));
    case Op::CopyPerLine: return copyEachLine(first, arguments.text(2));
    case Op::Mkdir: return makeDirectory(arguments, habitat);
    case Op::Chmod: return changeMode(arguments.text(2), arguments.get<uint32_t>(Kind::Mode));
    case Op::Chown:
      return changeOwner(std::string(arguments.word(Kind::Subject)),
                         arguments.get(Kind::User, Id::Invalid),
                         arguments.get(Kind::Group, Id::Invalid), habitat);
    case Op::Symlink:
      if (::symlink(first.c_str(), arguments.text(2).c_str()) == 0) return {};
      return failErrno("cannot make the link ", quote(arguments[2]));
    case Op::Rm: return onPath(::unlink, "remove", first);
    case Op::Rmdir: return onPath(::rmdir, "remove", first);
    case Op::Readahead: return readAhead(first, arguments.has(language::flag::kFully));
    case Op::Chdir: return onPath(::chdir, "change to", first);
    case Op::Chroot: return onPath(::chroot, "change the root to", first);

    case Op::Mount: return mountCommand(arguments);
    case Op::Umount: return onPath(::umount, "unmount", first);
    case Op::Swapoff: return onPath(::swapoff, "stop swapping to", first);

    case Op::Hostname: return setName(::sethostname, first);
    case Op::Domainname: return setName(::setdomainname, first);
    case Op::Ifup: return bringUp(first);
    case Op::Insmod: return insertModule(arguments);
    case Op::Setrlimit: return setResourceLimit(language::ResourceLimit::of(arguments));
    case Op::Sysclktz: return setTimeZone(arguments.get<int>(Kind::Number));
    case Op::Setkey: return setKey(arguments);

    case Op::Restorecon:
    case Op::RestoreconRecursive: return restoreLabels(arguments, labels);

    case Op::UmountAll:
    case Op::SwaponAll: return language::unsupported(quote(arguments[0]), "disks in a sandbox");
    default: return fail(quote(arguments[0]), " is not a command for the kernel");
  }
}

}  // namespace rc::os
