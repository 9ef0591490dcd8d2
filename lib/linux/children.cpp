#include "linux/children.h"

#include <fcntl.h>
#include <sched.h>
#include <sys/wait.h>

#include "linux/process.h"
#include "linux/sockets.h"
#include "selinux/security.h"
#include "support/files.h"

namespace rc::os {
namespace {

/// Opens without blocking, and then leaves the descriptor as a service expects it.
Expected<UniqueFd> openForService(const language::FileConfig& file) {
  const int access = file.read && file.write ? O_RDWR : file.write ? O_WRONLY : O_RDONLY;
  auto fd = openFile(file.path, access | O_NONBLOCK | O_NOCTTY);
  if (fd) ::fcntl(fd->get(), F_SETFL, 0);
  return fd;
}

Expected<UniqueFd> duplicate(const UniqueFd& fd, std::string_view what) {
  UniqueFd copy(::fcntl(fd.get(), F_DUPFD_CLOEXEC, 3));
  if (!copy) return failErrno("cannot share ", what);
  return copy;
}

}  // namespace

Children::Children(Habitat habitat, vm::ProcessRules rules, const property::Workspace& workspace,
                   Device& device, vm::Journal& journal, const Log& log)
    : habitat_(habitat),
      rules_(rules),
      workspace_(workspace),
      device_(device),
      journal_(journal),
      log_(log),
      kallsyms_(::open("/proc/kallsyms", O_RDONLY | O_NONBLOCK | O_CLOEXEC)) {}

Expected<vm::Pid> Children::spawn(const vm::Launch& launch) {
  const language::ProcessConfig& process = launch.process;
  if (launch.console) RC_TRY(openFile(*launch.console, O_RDWR | O_NOCTTY | O_NONBLOCK));
  if (::access(launch.command.front().c_str(), F_OK) != 0)
    return failErrno("cannot find ", quote(launch.command.front()));
  warnOfIgnoredOptions(launch);
  Placement placement{device_.hasPolicy() ? process.label : "",
                      device_.namespaces().destinationOf(launch), device_.groups()};
  if (device_.hasPolicy() && process.label.empty()) {
    const auto found = assign(placement.context, selinux::domainOf(launch.command.front()));
    if (rules_.requiresDomain()) RC_TRY(found);
  }
  const auto handovers = openHandovers(launch, placement.context);
  if (!handovers) return Failure(handovers.error());

  const pid_t pid = forkInto((process.newPidNamespace ? CLONE_NEWPID : 0) |
                             (process.newMountNamespace ? CLONE_NEWNS : 0));
  if (pid < 0) return failErrno("cannot fork");
  if (pid == 0) becomeService(launch, *handovers, placement, rules_, habitat_, log_);

  // The child does this too, but a stop may come first. A group's leader could not start a session.
  if (!launch.console) ::setpgid(pid, pid);
  if (auto* groups = device_.groups()) groups->track(pid, launch.service, process);
  for (const language::SocketConfig& socket : process.sockets) {
    socketPaths_[pid].push_back(socketPath(socket.name));
    socketOwners_[socketPath(socket.name)] = pid;
  }
  return vm::Pid{pid};
}

/// As in Android, a service starts without what cannot be opened. It does not start merely because
/// init is out of descriptors.
Expected<std::vector<Handover>> Children::openHandovers(const vm::Launch& launch,
                                                        const std::string& context) {
  std::vector<Handover> handovers;
  const auto add = [&](std::string variable, Expected<UniqueFd> fd,
                       std::string suffix = {}) -> Expected<void> {
    if (fd) {
      handovers.push_back({std::move(variable), std::move(*fd), std::move(suffix)});
    } else if (fd.error().code == EMFILE || fd.error().code == ENFILE) {
      return Failure(fd.error());
    } else {
      journal_.log(vm::LogLevel::Warning, "service ", quote(launch.service), ": ",
                   fd.error().message);
    }
    return {};
  };
  if (workspace_.fd) {
    RC_TRY(add(property::kWorkspaceVariable, duplicate(workspace_.fd, "the property workspace"),
               cat(',', workspace_.size)));
  }
  for (const auto& socket : launch.process.sockets) {
    const std::string& label = socket.label.empty() || context.empty() ? context : socket.label;
    RC_TRY(add("ANDROID_SOCKET_" + socket.name,
               createSocket(socket, habitat_, label, device_.labels())));
  }
  for (const auto& file : launch.process.files)
    RC_TRY(add("ANDROID_FILE_" + file.path, openForService(file)));
  if (launch.process.sharedKallsyms)
    RC_TRY(add("ANDROID_FILE_/proc/kallsyms", duplicate(kallsyms_, "/proc/kallsyms")));
  return handovers;
}

void Children::warnOfIgnoredOptions(const vm::Launch& launch) {
  if (device_.groups()) return;
  std::vector<std::string_view> ignored;
  if (!launch.process.taskProfiles.empty()) ignored.emplace_back("task_profiles");
  if (launch.process.memory.any()) ignored.emplace_back("memcg.*");
  if (ignored.empty() || !warned_.emplace(launch.command.front()).second) return;
  journal_.log(vm::LogLevel::Warning, "service ", quote(launch.service), " runs without ",
               join(ignored, " and "), ", as cgroups are not supported in a container or sandbox");
}

std::optional<vm::Exit> Children::nextExit() {
  if (zombie_ != 0) {
    ::waitpid(zombie_, nullptr, WNOHANG);
    device_.reaped(std::exchange(zombie_, 0));
  }
  siginfo_t info{};
  const auto hasEnded = [&](idtype_t kind, pid_t pid) {
    return ::waitid(kind, pid, &info, WEXITED | WNOHANG | WNOWAIT) == 0 && info.si_pid != 0;
  };
  // Asking for any child has the kernel walk through them all, so that can wait its turn.
  const pid_t sender = std::exchange(signalledBy_, 0);
  mayHaveExits_ = mayHaveExits_ && ((sender > 0 && hasEnded(P_PID, sender)) || hasEnded(P_ALL, 0));
  if (!mayHaveExits_) return std::nullopt;

  zombie_ = info.si_pid;
  if (const auto sockets = socketPaths_.extract(zombie_)) {
    for (const std::string& path : sockets.mapped()) {
      if (socketOwners_[path] == zombie_) ::unlink(path.c_str());
    }
  }
  return vm::Exit{vm::Pid{zombie_},
                  {.bySignal = info.si_code != CLD_EXITED, .code = info.si_status}};
}

}  // namespace rc::os
