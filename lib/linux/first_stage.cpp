#include "linux/first_stage.h"

#include <fcntl.h>
#include <sys/mount.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>

#include <cstdlib>

#include "linux/mounts.h"
#include "selinux/security.h"
#include "support/files.h"
#include "support/paths.h"

namespace rc::os {
namespace {

constexpr unsigned long kDataOnly = MS_NOEXEC | MS_NOSUID | MS_NODEV;

struct Node {
  const char* path;
  mode_t mode;
  unsigned major;
  unsigned minor;
};

/// Android leaves zero, full, tty and console to ueventd, which a test image may not have.
constexpr Node kNodes[] = {
    {"/dev/null", 0666, 1, 3},    {"/dev/zero", 0666, 1, 5},    {"/dev/full", 0666, 1, 7},
    {"/dev/random", 0666, 1, 8},  {"/dev/urandom", 0666, 1, 9}, {"/dev/tty", 0666, 5, 0},
    {"/dev/console", 0600, 5, 1}, {"/dev/ptmx", 0666, 5, 2},
};
constexpr Node kKernelLog = {"/dev/kmsg", 0600, 1, 11};
constexpr Node kDebugKernelLog = {"/dev/kmsg_debug", 0622, 1, 11};

Expected<void> mountOnce(const std::string& path, const std::string& type, unsigned long flags,
                         const std::string& options = {}) {
  if (isMountPoint(path)) return {};
  ::mkdir(path.c_str(), 0755);
  return mountAt(path, type, type, flags, options);
}

Expected<void> makeNode(const Node& node) {
  if (::mknod(node.path, S_IFCHR | node.mode, makedev(node.major, node.minor)) == 0 ||
      errno == EEXIST)
    return {};
  return failErrno("cannot make ", node.path);
}

/// The kernel gives init the console, or nothing at all. Left closed, the three would be taken by
/// the next files that are opened.
void nullStandardStreams(bool evenIfOpen) {
  for (const int fd : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    if (!evenIfOpen && ::fcntl(fd, F_GETFD) >= 0) continue;
    const int null = ::open("/dev/null", O_RDWR);
    if (null < 0 || null == fd) continue;
    ::dup2(null, fd);
    ::close(null);
  }
}

/// /proc had to be mounted before the level was known.
void restrictProc(const language::Dialect& dialect, const Warn& warn) {
  if (!dialect.hidesProcesses())
    attempt(mountAt("/proc", "proc", "proc", MS_REMOUNT, "hidepid=0,gid=0"), warn);
  if (dialect.hidesCommandLine()) ::chmod("/proc/cmdline", 0440);
  ::chmod("/proc/bootconfig", 0440);
}

void mountEmptyFolders(bool prepared, const Warn& warn) {
  for (const char* path : {"/mnt", "/apex", "/bootstrap-apex", "/linkerconfig"}) {
    const auto entries = listDirectory(path);
    if (entries && entries->empty())
      attempt(mountOnce(path, "tmpfs", kDataOnly, "mode=0755"), warn);
  }
  if (prepared || !isMountPoint("/mnt")) return;
  constexpr gid_t kSystem = 1000;
  std::ignore = ::chown("/mnt", 0, kSystem);
  for (const char* path : {"/mnt/vendor", "/mnt/product"}) ::mkdir(path, 0755);
}

}  // namespace

Habitat discoverHabitat() {
  constexpr std::string_view kFirstPidNamespace = "pid:[4026531836]";
  // Group 3009 is readproc, whose members may see other users' processes.
  if (!mountOnce("/proc", "proc", 0, "hidepid=2,gid=3009"))
    std::ignore = mountOnce("/proc", "proc", 0);
  if (const auto space = readLink("/proc/self/ns/pid"))
    return *space == kFirstPidNamespace ? Habitat::Machine : Habitat::Container;
  // A kernel may lack PID namespaces, but its own init can always mount /proc.
  return ::access("/proc/self", F_OK) == 0 ? Habitat::Machine : Habitat::Container;
}

const char* stockFirstStageStart() { return std::getenv("FIRST_STAGE_STARTED_AT"); }

void prepareFileSystems(Habitat habitat, const language::Dialect& dialect, const Warn& warn) {
  const bool isMachine = habitat == Habitat::Machine;
  // A container's /dev may be a plain folder of nodes that its init could not make again.
  if (isMachine || !exists("/dev/null")) {
    const unsigned long flags = dialect.mountsDevWithoutSuid() ? MS_NOSUID : 0;
    attempt(mountOnce("/dev", "tmpfs", flags, "mode=0755"), warn);
  }
  attempt(mountOnce("/dev/pts", "devpts", 0), warn);
  attempt(mountOnce("/sys", "sysfs", 0), warn);
  // Under a policy or behind Android's first stage, making nodes is for ueventd alone.
  const bool prepared = isMachine && (stockFirstStageStart() || selinux::isActive());
  if (!prepared) {
    for (const Node& node : kNodes) attempt(makeNode(node), warn);
    if (isMachine) attempt(makeNode(kKernelLog), warn);
    if (isMachine && dialect.hasDebugKernelLog()) attempt(makeNode(kDebugKernelLog), warn);
  }
  nullStandardStreams(isMachine);
  if (!isMachine) return;

  if (!prepared) restrictProc(dialect, warn);
  if (dialect.mountsMnt()) mountEmptyFolders(prepared, warn);
  if (dialect.escapesOomKiller()) attempt(writeExisting("/proc/self/oom_score_adj", "-1000"), warn);
}

}  // namespace rc::os
