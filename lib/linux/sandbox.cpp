#include "linux/sandbox.h"

#include <fcntl.h>
#include <grp.h>
#include <poll.h>
#include <sched.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <sys/wait.h>

#include <array>
#include <csignal>

#include "linux/process.h"
#include "linux/sandbox_keeper.h"
#include "linux/sandbox_libraries.h"
#include "linux/sandbox_root.h"
#include "linux/signals.h"
#include "support/descriptor_passing.h"
#include "support/files.h"

namespace rc::os {
namespace {

/// Init runs from a copy, so that /proc/1/exe does not lead to a file of the host.
constexpr const char* kInitPath = "/dev/.sandbox/init";
constexpr const char* kProgramPath = "/dev/.sandbox/program.rcb";

struct Pipe {
  static Expected<Pipe> create() {
    std::array<int, 2> fds{};
    if (::pipe2(fds.data(), O_CLOEXEC) != 0) return failErrno("pipe");
    return Pipe{UniqueFd(fds[0]), UniqueFd(fds[1])};
  }

  UniqueFd reader;
  UniqueFd writer;
};

/// The sandbox's only ties to the outside. A file or terminal could be reopened through /proc.
struct Ties {
  static Expected<Ties> create() {
    auto log = Pipe::create();
    auto trace = Pipe::create();
    std::array<int, 2> fds{};
    if (!log || !trace || ::socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, fds.data()) != 0) {
      return failErrno("cannot connect to the sandbox");
    }
    return Ties{std::move(*log), std::move(*trace), UniqueFd(fds[0]), UniqueFd(fds[1])};
  }

  Pipe log;
  Pipe trace;
  /// Carries the go-ahead in, and an error out. It closes when init is executed.
  UniqueFd outerEnd;
  UniqueFd innerEnd;
};

Failure namespacesRefused(int code) {
  const std::string_view why =
      code == ENOSPC   ? "/proc/sys/user/max_user_namespaces or a like limit allows no more"
      : code == EINVAL ? "it was built without them"
                       : "a container's seccomp profile, a chroot, AppArmor or "
                         "kernel.unprivileged_userns_clone forbids them";
  return failFrom(failWithCode(code, "clone").value(), "the kernel gives no new namespaces (", why,
                  "); --simulate needs none");
}

/// Whoever made a mount could make it writable again. To a user namespace nested in theirs, the
/// kernel locks every mount and its flags.
Expected<void> lockMounts(const SandboxIds& ids) {
  auto nested = Pipe::create();
  if (!nested) return Failure(nested.error());
  // Only a process that stays in the outer namespace may write the inner one's maps.
  const pid_t mapper = ::fork();
  if (mapper == 0) {
    nested->writer.reset();
    ::_exit(readAll(nested->reader.get()) && ids.applyNested(1) ? EXIT_SUCCESS : EXIT_FAILURE);
  }
  if (mapper < 0) return failErrno("fork");
  if (::unshare(CLONE_NEWUSER | CLONE_NEWNS | CLONE_NEWNET | CLONE_NEWUTS | CLONE_NEWIPC) != 0)
    return namespacesRefused(errno);
  nested->writer.reset();
  int status = 0;
  if (::waitpid(mapper, &status, 0) != mapper || status != 0)
    return fail("cannot map the ids of the inner user namespace");
  return {};
}

Expected<void> becomeRoot(const SandboxIds& ids) {
  if (::setgroups(0, nullptr) != 0 && ids.hasMany())
    return failErrno("cannot drop the supplementary groups");
  if (::setresgid(0, 0, 0) != 0 || ::setresuid(0, 0, 0) != 0)
    return failErrno("cannot become the sandbox's root");
  // Changing ids has closed our own /proc files to us.
  ::prctl(PR_SET_DUMPABLE, 1);
  return {};
}

/// Runs as PID 1 of the new namespaces, and returns only if it cannot become init.
Expected<void> confineAndExecute(const SandboxPlan& plan, const SandboxIds& ids,
                                 const std::string& self, const OwnLibraries& libraries,
                                 Ties& ties) {
  auto goAhead = receiveDescriptors(ties.innerEnd);
  if (!goAhead) return Failure(goAhead.error());

  // The folders are opened before the change of ids, which may lose the way to them.
  Expected<UniqueFd> image =
      !goAhead->empty() ? std::move(goAhead->front()) : cloneMount(plan.root);
  Expected<UniqueFd> data = plan.data.empty() ? UniqueFd() : cloneMount(plan.data);
  if (!image || !data) return Failure(image ? data.error() : image.error());

  RC_TRY(becomeRoot(ids));
  ::umask(0);
  ::setsid();
  RC_TRY(enterRoot(*image, *data));
  ::mkdir("/dev/.sandbox", 0700);
  RC_TRY(replaceFile(kInitPath, self, 0700));
  RC_TRY(libraries.install());
  if (!plan.program.empty()) RC_TRY(replaceFile(kProgramPath, plan.program, 0600));
  RC_TRY(lockMounts(ids));
  constexpr std::string_view kHostName = "localhost";
  if (::sethostname(kHostName.data(), kHostName.size()) != 0)
    return failErrno("cannot set the host name");

  // Out of the way of the numbers that are about to be taken.
  const auto raise = [](UniqueFd& fd) {
    fd.reset(::fcntl(fd.get(), F_DUPFD_CLOEXEC, kSandboxTraceFd + 1));
  };
  for (UniqueFd* fd : {&ties.innerEnd, &ties.log.writer, &ties.trace.writer}) raise(*fd);
  const int null = ::open("/dev/null", O_RDWR);
  if (::dup2(null, STDIN_FILENO) < 0 || ::dup2(null, STDOUT_FILENO) < 0 ||
      ::dup2(ties.log.writer.get(), STDERR_FILENO) < 0 ||
      ::dup2(ties.trace.writer.get(), kSandboxTraceFd) < 0) {
    return failErrno("cannot set up init's descriptors");
  }
  closeAllExcept({kSandboxTraceFd, ties.innerEnd.get()});

  ::prctl(PR_SET_PDEATHSIG, SIGKILL);
  pollfd parent{ties.innerEnd.get(), POLLRDHUP, 0};
  if (::poll(&parent, 1, 0) != 0) return fail("the outer process has gone");

  std::vector<std::string> command = plan.init.words();
  command.insert(command.begin(), kInitPath);
  return execute(command, {});
}

}  // namespace

Expected<bool> runSandbox(SandboxPlan plan) {
  const auto ids = SandboxIds::choose();
  if (!ids) return Failure(ids.error());
  RC_TRY(checkImageFolder(plan.root));
  if (!plan.data.empty()) RC_TRY(prepareDataFolder(plan.data, plan.root, *ids));
  const auto self = readFile("/proc/self/exe");
  if (!self) return Failure(self.error());
  const auto libraries = OwnLibraries::read();
  if (!libraries) return Failure(libraries.error());
  auto traceFile = plan.init.trace.empty()
                       ? UniqueFd()
                       : openFile(plan.init.trace, O_WRONLY | O_CREAT | O_TRUNC, 0644);
  if (!traceFile) return Failure(traceFile.error());

  if (*traceFile) plan.init.trace = "-";
  plan.init.program = plan.program.empty() ? "" : kProgramPath;
  plan.init.habitat = ids->hasMany() ? Habitat::Sandbox : Habitat::SandboxWithOneId;
  if (!ids->hasMany()) {
    std::ignore = writeAll(
        STDERR_FILENO,
        "rcexec: warning: every user and group in the sandbox will be the same one, as you have no "
        "subordinate ids (see /etc/subuid and the uidmap package)\n");
  }

  auto ties = Ties::create();
  if (!ties) return Failure(ties.error());
  // Init inherits these blocked, so one that comes early waits for it.
  const auto signals = Signals::intercept({SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGCHLD});
  if (!signals) return Failure(signals.error());

  const pid_t init = forkInto(CLONE_NEWUSER | CLONE_NEWNS | CLONE_NEWPID);
  if (init < 0) return namespacesRefused(errno);
  if (init == 0) {
    ties->outerEnd.reset();
    const Error why = confineAndExecute(plan, *ids, *self, *libraries, *ties).error();
    std::ignore = writeAll(ties->innerEnd.get(), why.message);
    ::_exit(EXIT_FAILURE);
  }

  SandboxKeeper keeper(init, *signals);
  for (UniqueFd* theirs : {&ties->innerEnd, &ties->log.writer, &ties->trace.writer})
    theirs->reset();
  if (const auto mapped = ids->apply(init); !mapped)
    return failFrom(mapped.error(), "cannot give the sandbox its ids; --simulate needs none");
  const UniqueFd image = ::geteuid() == 0 ? cloneWithOwners(plan.root, init) : UniqueFd();
  RC_TRY(sendDescriptors(ties->outerEnd, image ? std::vector{image.get()} : std::vector<int>()));
  if (const std::string why = readAll(ties->outerEnd.get()).value_or(""); !why.empty()) {
    return fail("cannot set up the sandbox: ", why);
  }
  return keeper.keep({std::move(ties->log.reader), UniqueFd(::dup(STDERR_FILENO))},
                     {std::move(ties->trace.reader), std::move(*traceFile)});
}

}  // namespace rc::os
