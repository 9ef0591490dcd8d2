#include "linux/power.h"

#include <linux/reboot.h>
#include <sys/syscall.h>
#include <sys/wait.h>

#include <array>
#include <csignal>
#include <cstring>

#include "linux/mounts.h"
#include "linux/signals.h"

namespace rc::os {
namespace {

/// What the fault handler needs. A signal handler can be given state in no other way.
struct FaultPlan {
  std::array<char, 128> target;
  Habitat habitat;
  const Log* log;
  std::array<char, 65536> stack;  ///< The fault may be that the real one is full.
};

FaultPlan& faultPlan() {
  static FaultPlan plan;
  return plan;
}

/// Safe in a signal handler. If the kernel refuses, exiting makes it panic, which is all that is
/// left.
[[noreturn]] void callReboot(unsigned command, const char* target) {
  ::syscall(SYS_reboot, LINUX_REBOOT_MAGIC1, LINUX_REBOOT_MAGIC2, command, target);
  ::_exit(EXIT_FAILURE);
}

void handleFault(int number) {
  if (::getpid() != 1) ::_exit(128 + number);  // A child that has not yet reset its signals.
  const FaultPlan& plan = faultPlan();
  std::array<char, 64> line{"internal fault, so the boot ends: SIG"};
  plan.log->writeDirectly(std::strncat(line.data(), ::sigabbrev_np(number), 16));
  if (plan.habitat != Habitat::Machine) ::_exit(EXIT_FAILURE);
  callReboot(LINUX_REBOOT_CMD_RESTART2, plan.target.data());
}

/// A child does it, since a failing disk can block sync and umount for ever.
void releaseDisksInTime(Log& log) {
  constexpr int kTenthsOfSeconds = 600;
  const pid_t child = ::fork();
  if (child <= 0) {
    for (const std::string& point : releaseDisks())
      log.write(vm::LogLevel::Error, cat("cannot unmount ", quote(point)));
    if (child == 0) ::_exit(EXIT_SUCCESS);
    return;
  }
  sigset_t exits;
  ::sigemptyset(&exits);
  ::sigaddset(&exits, SIGCHLD);
  const timespec tenth{0, 100'000'000};
  for (int waited = 0; waited < kTenthsOfSeconds;
       waited += ::sigtimedwait(&exits, nullptr, &tenth) < 0 ? 1 : 0) {
    for (pid_t ended = 0; (ended = ::waitpid(-1, nullptr, WNOHANG)) > 0;) {
      if (ended == child) return;
    }
  }
  log.write(vm::LogLevel::Error, "the disks have not been released after a minute; going on");
}

}  // namespace

void endInit(const vm::Outcome& outcome, Habitat habitat, Log& log) {
  std::ignore = log.sink().drain();
  if (habitat != Habitat::Machine) ::_exit(outcome.succeeded() ? EXIT_SUCCESS : EXIT_FAILURE);

  releaseDisksInTime(log);
  const bool reboots = outcome.kind == vm::Outcome::Kind::Reboot;
  callReboot(reboots ? LINUX_REBOOT_CMD_RESTART2 : LINUX_REBOOT_CMD_POWER_OFF,
             outcome.target.c_str());
}

void rebootOnFault(std::string_view target, Habitat habitat, const Log& log) {
  FaultPlan& plan = faultPlan();
  plan.target = {};
  target.copy(plan.target.data(), plan.target.size() - 1);
  plan.habitat = habitat;
  plan.log = &log;

  const stack_t stack{.ss_sp = plan.stack.data(), .ss_size = plan.stack.size()};
  ::sigaltstack(&stack, nullptr);
  struct sigaction action {};
  action.sa_handler = handleFault;
  action.sa_flags = SA_ONSTACK;
  ::sigfillset(&action.sa_mask);
  for (const int number : kFaultSignals) ::sigaction(number, &action, nullptr);
}

}  // namespace rc::os
