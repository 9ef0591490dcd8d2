#include "linux/process.h"

#include <sys/resource.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <algorithm>
#include <csignal>

namespace rc::os {
namespace {

void closeRange(unsigned first, unsigned last) {
  if (first > last || ::close_range(first, last, 0) == 0) return;
  // Before Linux 5.9.
  const auto limit = static_cast<unsigned>(::sysconf(_SC_OPEN_MAX));
  for (unsigned fd = first; fd <= last && fd < limit; ++fd) ::close(static_cast<int>(fd));
}

std::vector<char*> pointersTo(const std::vector<std::string>& strings) {
  std::vector<char*> pointers;
  pointers.reserve(strings.size() + 1);
  for (const std::string& text : strings) pointers.push_back(const_cast<char*>(text.c_str()));
  pointers.push_back(nullptr);
  return pointers;
}

}  // namespace

void closeAllExcept(std::vector<int> kept) {
  std::ranges::sort(kept);
  unsigned next = STDERR_FILENO + 1;
  for (const int fd : kept) {
    if (fd < static_cast<int>(next)) continue;
    closeRange(next, fd - 1);
    next = fd + 1;
  }
  closeRange(next, ~0U);
}

Expected<void> setResourceLimit(const language::ResourceLimit& limit) {
  const rlimit64 values{limit.soft, limit.hard};
  if (::setrlimit64(static_cast<__rlimit_resource>(limit.resource), &values) == 0) return {};
  return failErrno("cannot limit resource ", limit.resource, " to ",
                   static_cast<int64_t>(limit.soft), " and ", static_cast<int64_t>(limit.hard));
}

Expected<void> setIoPriority(const language::IoPriority& priority) {
  constexpr int kThisProcess = 1;
  constexpr int kClassShift = 13;
  const unsigned value = static_cast<unsigned>(priority.ioClass) << kClassShift | priority.level;
  if (::syscall(SYS_ioprio_set, kThisProcess, 0, value) == 0) return {};
  return failErrno("cannot set the I/O priority");
}

pid_t forkInto(int namespaces) {
  if (namespaces == 0) return ::fork();
  return static_cast<pid_t>(
      ::syscall(SYS_clone, namespaces | SIGCHLD, nullptr, nullptr, nullptr, nullptr));
}

Failure execute(const std::vector<std::string>& command,
                const std::vector<std::string>& environment) {
  ::execve(command.front().c_str(), pointersTo(command).data(), pointersTo(environment).data());
  return failErrno("cannot execute ", quote(command.front()));
}

}  // namespace rc::os
