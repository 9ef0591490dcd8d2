#include "linux/child.h"

#include <fcntl.h>
#include <sched.h>
#include <sys/ioctl.h>
#include <sys/mount.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>

#include <algorithm>
#include <cctype>
#include <csignal>

#include "linux/mounts.h"
#include "linux/privileges.h"
#include "linux/process.h"
#include "linux/signals.h"
#include "selinux/security.h"
#include "support/files.h"

namespace rc::os {
namespace {

constexpr unsigned long kSafeMount = MS_NODEV | MS_NOEXEC | MS_NOSUID;

/// Stays behind as PID 1 of the service's namespace, reaping until nothing is left.
[[noreturn]] void reapNamespace(pid_t service) {
  closeAllExcept({});
  int serviceStatus = 0;
  int status = 0;
  for (pid_t ended = 0; (ended = ::wait(&status)) > 0;) {
    if (ended == service) serviceStatus = status;
  }
  ::_exit(WIFEXITED(serviceStatus) ? WEXITSTATUS(serviceStatus) : EXIT_FAILURE);
}

class Child {
 public:
  Child(const vm::Launch& launch, std::span<const Handover> handovers, const Placement& placement,
        vm::ProcessRules rules, Habitat habitat, const Log& log)
      : launch_(launch),
        process_(launch.process),
        handovers_(handovers),
        placement_(placement),
        rules_(rules),
        habitat_(habitat),
        log_(log) {}

  Expected<void> prepare() {
    resetSignals();
    std::vector<int> kept = {log_.fd(), placement_.mountNamespace};
    for (const Handover& handover : handovers_) {
      ::fcntl(handover.fd.get(), F_SETFD, 0);
      kept.push_back(handover.fd.get());
    }
    closeAllExcept(std::move(kept));

    if (launch_.doom) return fail(*launch_.doom);
    RC_TRY(leadGroup());
    if (process_.oomScoreAdjust)
      warn(writeExisting("/proc/self/oom_score_adj", cat(*process_.oomScoreAdjust)));
    if (placement_.groups)
      placement_.groups->enter(process_, [this](const std::string& line) { report({line}); });
    ::umask(rules_.umask());
    RC_TRY(enterNamespaces());
    for (const std::string& path : process_.pidFiles) warn(writePid(path));
    if (process_.ioPriority) warn(setIoPriority(*process_.ioPriority));
    for (const language::ResourceLimit& limit : process_.limits)
      RC_TRY(excuseInSandbox(setResourceLimit(limit)));
    if (process_.priority != 0 && ::setpriority(PRIO_PROCESS, 0, process_.priority) != 0) {
      RC_TRY(excuseInSandbox(failErrno("cannot set priority ", process_.priority)));
    }
    if (!placement_.context.empty()) RC_TRY(selinux::setExecContext(placement_.context));
    return dropPrivileges(process_, habitat_);
  }

  Failure run() const {
    if (launch_.stopBeforeExec) ::kill(::getpid(), SIGSTOP);
    return execute({launch_.command.begin(), launch_.command.end()}, environment());
  }

  void report(const Error& error) const {
    log_.writeDirectly(cat("service ", quote(launch_.service), ": ", error.message));
  }

 private:
  void warn(const Expected<void>& step) const {
    if (!step) report(step.error());
  }

  /// A sandbox cannot grant more than its user has, and stock services ask for more.
  Expected<void> excuseInSandbox(const Expected<void>& step) const {
    if (step || !isSandbox(habitat_) || (step.error().code != EPERM && step.error().code != EACCES))
      return step;
    report({step.error().message + "; running without, as this is a sandbox"});
    return {};
  }

  /// Also gives the process its standard input and output.
  Expected<void> leadGroup() const {
    if (launch_.console ? ::setsid() < 0 : ::setpgid(0, 0) != 0)
      return failErrno("cannot lead a process group");
    const auto input = openFile(launch_.console.value_or("/dev/null"), O_RDWR);
    if (!input) return Failure(input.error());
    if (launch_.console && rules_.takesConsoleAsTerminal()) ::ioctl(input->get(), TIOCSCTTY, 0);

    const UniqueFd kmsg(process_.stdioToKmsg ? ::open("/dev/kmsg_debug", O_WRONLY | O_CLOEXEC)
                                             : -1);
    const int output = kmsg ? kmsg.get() : input->get();
    if (::dup2(input->get(), STDIN_FILENO) < 0 || ::dup2(output, STDOUT_FILENO) < 0 ||
        ::dup2(output, STDERR_FILENO) < 0) {
      return failErrno("cannot set up the standard streams");
    }
    return {};
  }

  Expected<void> enterNamespaces() const {
    if (placement_.mountNamespace >= 0 &&
        (::setns(placement_.mountNamespace, CLONE_NEWNS) != 0 ||
         (process_.newMountNamespace && ::unshare(CLONE_NEWNS) != 0))) {
      return failErrno("cannot change the mount namespace");
    }
    if (process_.networkNamespace) {
      const auto network = openFile(*process_.networkNamespace, O_RDONLY);
      if (!network) return Failure(network.error());
      if (::setns(network->get(), CLONE_NEWNET) != 0)
        return failErrno("cannot enter ", quote(*process_.networkNamespace));
    }
    if (process_.newMountNamespace) RC_TRY(mountAt("/", "", "none", MS_SLAVE | MS_REC));
    // These file systems show the namespace of whoever mounted them. A sandbox has no sysfs.
    if (process_.networkNamespace && !isSandbox(habitat_)) RC_TRY(remount("/sys", "sysfs"));
    if (!process_.newPidNamespace) return {};

    RC_TRY(remount("/proc", "proc"));
    ::prctl(PR_SET_NAME, std::string(launch_.service).c_str());
    const pid_t service = ::fork();
    if (service < 0) return failErrno("cannot fork in the new PID namespace");
    if (service > 0) reapNamespace(service);
    return {};
  }

  /// Where the old mount is locked, the new one covers it.
  static Expected<void> remount(const std::string& path, const std::string& type) {
    ::umount2(path.c_str(), MNT_DETACH);
    return mountAt(path, type, type, kSafeMount);
  }

  static Expected<void> writePid(const std::string& path) {
    const auto file = openFile(path, O_WRONLY | O_CREAT | O_TRUNC | O_NOFOLLOW, 0666);
    if (!file) return Failure(file.error());
    const auto written = writeAll(file->get(), cat(::getpid()));
    if (!written) return failFrom(written.error(), "cannot write ", quote(path));
    return {};
  }

  std::vector<std::string> environment() const {
    std::vector<std::string> variables;
    const auto set = [&](std::string_view name, std::string_view value) {
      if (name.empty() || contains(name, "=")) return;
      const std::string prefix = cat(name, '=');
      if (rules_.replacesVariables())
        std::erase_if(variables, [&](const std::string& each) { return each.starts_with(prefix); });
      variables.push_back(cat(prefix, value));
    };
    for (const property::Setting& variable : launch_.exports) set(variable.name, variable.value);
    for (const property::Setting& variable : process_.environment)
      set(variable.name, variable.value);
    for (const Handover& handover : handovers_) {
      std::string name = handover.variable;
      const auto isOdd = [](unsigned char c) { return std::isalnum(c) == 0; };
      if (rules_.tidiesVariableNames()) std::ranges::replace_if(name, isOdd, '_');
      set(name, cat(handover.fd.get(), handover.suffix));
    }
    return variables;
  }

  const vm::Launch& launch_;
  const language::ProcessConfig& process_;
  std::span<const Handover> handovers_;
  const Placement& placement_;
  vm::ProcessRules rules_;
  Habitat habitat_;
  const Log& log_;
};

}  // namespace

void becomeService(const vm::Launch& launch, std::span<const Handover> handovers,
                   const Placement& placement, vm::ProcessRules rules, Habitat habitat,
                   const Log& log) {
  Child child(launch, handovers, placement, rules, habitat, log);
  if (const auto prepared = child.prepare(); !prepared) {
    child.report(prepared.error());
    // An abort, as in Android, but one that leaves no core file behind.
    std::ignore = setResourceLimit({RLIMIT_CORE, 0, 0});
    ::kill(::getpid(), SIGABRT);
  } else {
    child.report(child.run().value());
  }
  ::_exit(127);
}

}  // namespace rc::os
