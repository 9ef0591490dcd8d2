#include "linux/first_stage.h"

#include <fcntl.h>
#include <sys/mount.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>

#include <cstdlib>

#include "linux/mounts.h"
#include "selinux/security.h"
#include "support/files.h"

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
    {"/dev/null", 0666, 1, 3},        {"/dev/zero", 0666, 1, 5},    {"/dev/full", 0666, 1, 7},
    {"/dev/random", 0666, 1, 8},      {"/dev/urandom", 0666, 1, 9}, {"/dev/kmsg", 0600, 1, 11},
    {"/dev/kmsg_debug", 0622, 1, 11}, {"/dev/tty", 0666, 5, 0},     {"/dev/console", 0600, 5, 1},
    {"/dev/ptmx", 0666, 5, 2},
};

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

std::vector<std::string> prepareFileSystems(Habitat habitat) {
  std::vector<std::string> problems;
  const auto attempt = [&](const Expected<void>& step) {
    if (!step) problems.push_back(step.error().message);
  };
  // A container's /dev may be a plain folder of nodes that its init could not make again.
  if (habitat == Habitat::Machine || ::access("/dev/null", F_OK) != 0)
    attempt(mountOnce("/dev", "tmpfs", MS_NOSUID, "mode=0755"));
  attempt(mountOnce("/dev/pts", "devpts", 0));
  attempt(mountOnce("/sys", "sysfs", 0));
  // Under a policy or behind Android's first stage, making nodes is for ueventd alone.
  const bool prepared =
      habitat == Habitat::Machine && (stockFirstStageStart() || selinux::isActive());
  for (const Node& node : kNodes) {
    if (prepared) break;
    if (habitat == Habitat::Machine || !std::string_view(node.path).starts_with("/dev/kmsg"))
      attempt(makeNode(node));
  }
  nullStandardStreams(habitat == Habitat::Machine);
  if (habitat != Habitat::Machine) return problems;

  for (const char* path : {"/mnt", "/apex", "/bootstrap-apex", "/linkerconfig"}) {
    const auto entries = listDirectory(path);
    if (entries && entries->empty()) attempt(mountOnce(path, "tmpfs", kDataOnly, "mode=0755"));
  }
  if (!prepared && isMountPoint("/mnt")) {
    constexpr gid_t kSystem = 1000;
    std::ignore = ::chown("/mnt", 0, kSystem);
    for (const char* path : {"/mnt/vendor", "/mnt/product"}) ::mkdir(path, 0755);
  }
  attempt(writeExisting("/proc/self/oom_score_adj", "-1000"));
  return problems;
}

}  // namespace rc::os
