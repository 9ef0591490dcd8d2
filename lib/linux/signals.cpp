#include "linux/signals.h"

namespace rc::os {

void forgetInheritedSignals() {
  for (int number = 1; number < NSIG; ++number) std::signal(number, SIG_DFL);
}

void resetSignals() {
  for (const int number : kFaultSignals) std::signal(number, SIG_DFL);
  sigset_t none;
  ::sigemptyset(&none);
  ::sigprocmask(SIG_SETMASK, &none, nullptr);
}

Expected<Signals> Signals::intercept(std::initializer_list<int> numbers) {
  sigset_t set;
  ::sigemptyset(&set);
  for (const int number : numbers) ::sigaddset(&set, number);
  ::sigprocmask(SIG_BLOCK, &set, nullptr);
  // An inherited SIG_IGN for SIGCHLD would have the kernel reap for us, and tell us nothing.
  if (::sigismember(&set, SIGCHLD) == 1) {
    struct sigaction action {};
    action.sa_flags = SA_NOCLDSTOP;
    ::sigaction(SIGCHLD, &action, nullptr);
  }
  UniqueFd fd(::signalfd(-1, &set, SFD_NONBLOCK | SFD_CLOEXEC));
  if (!fd) return failErrno("signalfd");
  return Signals(std::move(fd));
}

std::optional<signalfd_siginfo> Signals::next() const {
  signalfd_siginfo info{};
  if (::read(fd_.get(), &info, sizeof info) != sizeof info) return std::nullopt;
  return info;
}

}  // namespace rc::os
