#include "linux/bootchart.h"

#include <fcntl.h>
#include <sys/utsname.h>

#include <array>
#include <csignal>
#include <ctime>

#include "linux/process.h"
#include "support/event_loop.h"
#include "support/files.h"
#include "support/paths.h"

namespace rc::os {
namespace {

constexpr timespec kSamplePeriod{.tv_nsec = 200'000'000};

std::string inChart(std::string_view name) { return cat("/data/bootchart/", name); }

Expected<UniqueFd> create(std::string_view name) {
  return openFile(inChart(name), O_WRONLY | O_CREAT | O_TRUNC | O_NOFOLLOW | O_NONBLOCK, 0644);
}

std::string header(std::string_view fingerprint) {
  utsname system{};
  ::uname(&system);
  const time_t now = ::time(nullptr);
  tm parts{};
  std::array<char, 32> date{};
  ::strftime(date.data(), date.size(), "%F %T", ::gmtime_r(&now, &parts));
  const std::array<const char*, 4> kernel = {system.sysname, system.release, system.version,
                                             system.machine};
  return cat("version = Android init 0.8\ntitle = Boot chart for Android (", date.data(),
             ")\nsystem.uname = ", join(kernel, " "), "\nsystem.release = ", fingerprint,
             "\nsystem.cpu = ", std::string_view(system.machine),
             "\nsystem.kernel.options = ", trim(readFile("/proc/cmdline").value_or("")), '\n');
}

/// Each process's stat line, with its whole name in place of the kernel's short one.
std::string processes() {
  std::string lines;
  for (const auto& entry : entriesOf("/proc")) {
    if (!parseInt(entry.name)) continue;
    std::string stat = readFile(cat("/proc/", entry.name, "/stat")).value_or("");
    const std::string command = readFile(cat("/proc/", entry.name, "/cmdline")).value_or("");
    const size_t open = stat.find('(');
    if (!command.empty() && open != std::string::npos)
      stat.replace(open + 1, stat.rfind(')') - open - 1, split(command, '\0').front());
    lines += stat;
  }
  return lines;
}

/// Init has SIGTERM blocked, so here it arrives only between two samples.
[[noreturn]] void sample(const std::array<UniqueFd, 3>& logs, Instant end) {
  closeAllExcept({logs[0].get(), logs[1].get(), logs[2].get()});
  sigset_t terminate;
  ::sigemptyset(&terminate);
  ::sigaddset(&terminate, SIGTERM);
  do {
    timespec uptime{};
    ::clock_gettime(CLOCK_BOOTTIME, &uptime);
    const auto record = [&](const UniqueFd& log, const std::string& text) {
      const int64_t hundredths = uptime.tv_sec * 100 + uptime.tv_nsec / 10'000'000;
      std::ignore = writeAll(log.get(), cat(hundredths, '\n', text, '\n'));
    };
    record(logs[0], readFile("/proc/stat").value_or(""));
    record(logs[1], readFile("/proc/diskstats").value_or(""));
    record(logs[2], processes());
  } while (::sigtimedwait(&terminate, nullptr, &kSamplePeriod) < 0 && EventLoop::now() < end);
  ::_exit(0);
}

}  // namespace

Expected<void> Bootchart::start(std::string_view fingerprint) {
  const auto seconds = parseInt(trim(readFile(inChart("start")).value_or("")), 1);
  if (sampler_ != 0 || (!seconds && !exists(inChart("enabled")))) return {};

  const auto headerFile = create("header");
  RC_TRY(headerFile);
  RC_TRY(writeAll(headerFile->get(), header(fingerprint)));
  std::array<UniqueFd, 3> logs;
  RC_TRY(assign(logs[0], create("proc_stat.log")));
  RC_TRY(assign(logs[1], create("proc_diskstats.log")));
  RC_TRY(assign(logs[2], create("proc_ps.log")));
  const pid_t child = ::fork();
  if (child < 0) return failErrno("cannot fork");
  if (child == 0)
    sample(logs, seconds ? EventLoop::now() + std::chrono::seconds(*seconds) : kNever);
  sampler_ = child;
  return {};
}

void Bootchart::stop() {
  if (sampler_ != 0) ::kill(std::exchange(sampler_, 0), SIGTERM);
}

}  // namespace rc::os
