// Measures whichever init runs it as a service of the script in compare.py, and prints lines of
// NAME VALUE on the second serial port. Times are in microseconds.

#include <fcntl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <sys/wait.h>

#include <csignal>
#include <set>
#include <thread>

#include "property/client.h"
#include "support/files.h"
#include "timing.h"

namespace rc::bench {
namespace {

using namespace std::chrono_literals;

constexpr const char* kPipe = "/dev/bench.pipe";
constexpr const char* kSerialPort = "/dev/bench.tty";
constexpr const char* kIdler = "/system/bin/idler";
constexpr int kServices = 200;
constexpr int kSocketSets = 2000;
constexpr int kLatencyRounds = 101;

/// Long enough for init to finish what the last measurement left it.
void settle(Duration time = 20ms) { std::this_thread::sleep_for(time); }

/// The number after `label` in a file of /proc.
int64_t procValue(const std::string& path, std::string_view label) {
  const std::string text = readFile(path).value_or("");
  const auto words = fields(text);
  const auto found = std::ranges::find(words, label);
  return words.end() - found < 2 ? 0 : parseInt(found[1], 0, INT64_MAX).value_or(0);
}

/// Init and its vendor helper, which are the processes that run its file.
Expected<int64_t> kilobytesInUse(std::string_view label) {
  auto entries = listDirectory("/proc");
  RC_TRY(entries);
  int64_t total = 0;
  for (const DirectoryEntry& entry : *entries) {
    const std::string process = "/proc/" + entry.name;
    if (parseInt(entry.name) && isSameFile(process + "/exe", "/proc/1/exe"))
      total += procValue(process + "/smaps_rollup", label);
  }
  return total;
}

/// Of the files that init runs code from.
Expected<int64_t> kilobytesOnDisk() {
  auto maps = readFile("/proc/1/maps");
  RC_TRY(maps);
  std::set<std::string> files;
  for (const std::string_view line : split(*maps, '\n')) {
    const auto words = fields(line);
    if (words.size() == 6 && contains(words[1], "x") && words[5].starts_with('/'))
      files.emplace(words[5]);
  }
  int64_t total = 0;
  for (const std::string& file : files) {
    struct stat status {};
    if (::stat(file.c_str(), &status) != 0) return failErrno(file);
    total += status.st_size;
  }
  return total / 1024;
}

Expected<int64_t> wakeUpsWhileIdle() {
  const auto switches = [] { return procValue("/proc/1/status", "voluntary_ctxt_switches:"); };
  const int64_t before = switches();
  settle(5s);
  return switches() - before;
}

Expected<pid_t> startIdler() {
  const pid_t pid = ::fork();
  if (pid < 0) return failErrno("fork");
  if (pid == 0) ::_exit(::execl(kIdler, kIdler, kPipe, nullptr));
  return pid;
}

void killAndReap(pid_t pid) {
  ::kill(pid, SIGKILL);
  ::waitpid(pid, nullptr, 0);
}

class Driver {
 public:
  Expected<void> run() {
    ::mknod(kSerialPort, S_IFCHR | 0600, makedev(4, 65));
    RC_TRY(assign(output_, openFile(kSerialPort, O_WRONLY | O_NOCTTY)));
    ::mkfifo(kPipe, 0666);
    RC_TRY(assign(pipe_, openFile(kPipe, O_RDWR)));

    settle(2s);
    RC_TRY(report("memory", kilobytesInUse("Pss:")));
    RC_TRY(report("anonymous", kilobytesInUse("Pss_Anon:")));
    RC_TRY(report("size", kilobytesOnDisk()));
    RC_TRY(report("wakeups", wakeUpsWhileIdle()));
    RC_TRY(reportTime("socket", 1, [this] { return setOverSocket(); }));
    RC_TRY(reportTime("trigger", kLatencyRounds, [this] { return trigger("ping", 1); }));
    RC_TRY(reportTime("setprop", 1, [this] { return trigger("setprop", 1); }));
    RC_TRY(reportTime("onrestart", kLatencyRounds, [this] { return killVictim(); }));
    RC_TRY(reportTime("kill", kLatencyRounds, [this] { return killOwnChild(); }));
    RC_TRY(reportTime("fork", 1, [this] { return forkAndExec(); }));
    return reportTime("services", 1, [this] { return trigger("services", kServices); });
  }

  void finish(const Expected<void>& result) const {
    if (!result) std::ignore = writeAll(output_.get(), cat("error ", result.error().message, '\n'));
    settle(200ms);
    std::ignore = client_.set("sys.powerctl", "shutdown");
  }

 private:
  Expected<void> report(std::string_view name, Expected<int64_t> value) const {
    RC_TRY(value);
    return writeAll(output_.get(), cat(name, ' ', *value, '\n'));
  }

  template <typename Measure>
  Expected<void> reportTime(std::string_view name, int rounds, Measure measure) const {
    settle(500ms);
    std::vector<Duration> times(rounds);
    for (Duration& time : times) {
      settle();
      RC_TRY(assign(time, measure()));
    }
    return report(name, static_cast<int64_t>(medianMicroseconds(times)));
  }

  /// The time from `start` until so many bytes have come through the pipe.
  Expected<Duration> awaitBytes(int count, Instant start) const {
    for (std::array<char, kServices> bytes{}; count > 0;) {
      const ssize_t got = ::read(pipe_.get(), bytes.data(), count);
      if (got <= 0) return failErrno(kPipe);
      count -= static_cast<int>(got);
    }
    return now() - start;
  }

  Expected<Duration> trigger(std::string_view name, int bytes) const {
    const Instant start = now();
    RC_TRY(client_.set(cat("debug.bench.", name), "1"));
    return awaitBytes(bytes, start);
  }

  Expected<Duration> setOverSocket() const {
    const Instant start = now();
    for (int i = 0; i < kSocketSets; ++i) RC_TRY(client_.set("debug.bench.value", cat(i)));
    return now() - start;
  }

  Expected<Duration> killVictim() const {
    RC_TRY(client_.set("ctl.start", "victim"));
    RC_TRY(awaitBytes(1, now()));
    settle();
    const auto pid = parseInt(client_.get("init.svc_debug_pid.victim").value_or(""), 2);
    if (!pid) return fail("the victim has no pid");
    const Instant start = now();
    ::kill(static_cast<pid_t>(*pid), SIGKILL);
    return awaitBytes(1, start);
  }

  /// The least that learning of an exit can cost.
  Expected<Duration> killOwnChild() const {
    auto pid = startIdler();
    RC_TRY(pid);
    RC_TRY(awaitBytes(1, now()));
    settle();
    const Instant start = now();
    killAndReap(*pid);
    return now() - start;
  }

  /// The least that starting the services can cost.
  Expected<Duration> forkAndExec() const {
    std::vector<pid_t> children(kServices);
    const Instant start = now();
    for (pid_t& pid : children) RC_TRY(assign(pid, startIdler()));
    auto time = awaitBytes(kServices, start);
    std::ranges::for_each(children, killAndReap);
    return time;
  }

  property::Client client_;
  UniqueFd output_;
  UniqueFd pipe_;
};

}  // namespace
}  // namespace rc::bench

int main() {
  rc::bench::Driver driver;
  driver.finish(driver.run());
}
