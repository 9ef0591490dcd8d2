// Times the start of an app through zygote, beside fork and exec of it with the same libraries.
//
//   zygote_bench [LIBRARY...]
//
// Each time runs from just before the request, or the fork, to the first line of the app. Zygote is
// timed twice: forking for each request, and with dalvik.vm.usap_pool_enabled.

#include <fcntl.h>
#include <poll.h>
#include <sys/prctl.h>
#include <sys/wait.h>

#include <algorithm>
#include <array>
#include <csignal>
#include <cstdio>
#include <filesystem>
#include <thread>

#include "framework/layout.h"
#include "framework/log.h"
#include "framework/zygote/client.h"
#include "property/shared_areas.h"
#include "support/event_loop.h"
#include "timing.h"

namespace rc::framework {
namespace {

using namespace std::chrono_literals;
using bench::medianMicroseconds;

constexpr int kRounds = 200;

/// Between starts, so that the refill of the pool runs beside none of them.
constexpr Duration kSettling = 10ms;

struct LibrarySet {
  std::string title;
  Words libraries;
};

std::vector<LibrarySet> defaultSets() {
  return {{"libc alone", {}},
          {"the C++ runtime", {"libstdc++.so.6"}},
          // Debian's builds of some that Android's zygote has mapped.
          {"C++, ICU, SQLite, XML, crypto, zlib",
           {"libstdc++.so.6", "libicuuc.so.72", "libicui18n.so.72", "libsqlite3.so.0",
            "libxml2.so.2", "libcrypto.so.3", "libz.so.1"}}};
}

/// Forks and execs `words`, with `output` as its standard output.
Expected<pid_t> start(Words words, Words environment, int output, int inherited = -1) {
  const auto argv = argvOf(words);
  const auto envp = argvOf(environment);
  const pid_t pid = ::fork();
  if (pid < 0) return failErrno("fork");
  if (pid > 0) return pid;
  ::dup2(output, STDOUT_FILENO);
  if (inherited >= 0) {
    ::fcntl(inherited, F_SETFD, 0);
    ::prctl(PR_SET_PDEATHSIG, SIGKILL);
  }
  ::execve(argv[0], argv.data(), envp.data());
  std::_Exit(127);
}

/// A zygote in a temporary folder, and the pipe on which both kinds of app write their stamps.
class Rig {
 public:
  explicit Rig(Words libraries) : libraries_(std::move(libraries)) {}
  Rig(const Rig&) = delete;
  Rig& operator=(const Rig&) = delete;

  ~Rig() {
    if (zygote_ > 0 && ::kill(zygote_, SIGKILL) == 0) ::waitpid(zygote_, nullptr, 0);
    std::error_code ignored;
    if (!layout_.root.empty()) std::filesystem::remove_all(layout_.root, ignored);
  }

  Expected<void> setUp(bool pool) {
    std::string root = std::filesystem::temp_directory_path() / "zygote-bench-XXXXXX";
    if (!::mkdtemp(root.data())) return failErrno("cannot make ", quote(root));
    layout_.root = root;
    std::filesystem::create_directories(layout_.socketFolder());
    std::filesystem::create_directories(std::filesystem::path(layout_.preloadList()).parent_path());
    std::string list;
    for (const std::string& library : libraries_) list += cat("library ", library, '\n');
    RC_TRY(replaceFile(layout_.preloadList(), list));

    auto properties = property::SharedAreas::create({}, layout_.propertyAreas());
    if (!properties) return Failure(properties.error());
    RC_TRY(properties->set("dalvik.vm.usap_pool_enabled", pool ? "true" : "false"));

    std::array<int, 2> ends{};
    if (::pipe2(ends.data(), O_CLOEXEC) != 0) return failErrno("pipe");
    stamps_.reset(ends[0]);
    output_.reset(ends[1]);
    RC_TRY(startZygote());
    auto client = ZygoteClient::connect(layout_.zygote("zygote"));
    if (!client || !client->query("--get-pid")) return fail("zygote did not start");
    client_ = std::move(*client);
    return {};
  }

  Expected<Duration> throughZygote() {
    const Words request{"--runtime-args", STAMP_APP};
    const Instant before = EventLoop::now();
    const auto pid = client_->spawn(request);
    if (!pid) return Failure(pid.error());
    auto taken = timeSince(before);
    while (::kill(*pid, 0) == 0) std::this_thread::sleep_for(50us);
    return taken;
  }

  Expected<Duration> throughExec() {
    Words environment{"LD_PRELOAD=" + join(libraries_, ":")};
    const Instant before = EventLoop::now();
    const auto pid = start({STAMP_PROGRAM}, std::move(environment), output_.get());
    if (!pid) return Failure(pid.error());
    auto taken = timeSince(before);
    ::waitpid(*pid, nullptr, 0);
    return taken;
  }

 private:
  Expected<void> startZygote() {
    const auto socket = listenAt(layout_.zygote("zygote"));
    if (!socket) return Failure(socket.error());
    const auto pid =
        start({RCZYGOTE, "app_process", "-Xzygote", "/system/bin", "--zygote"},
              {"RCZYGOTE_ROOT=" + layout_.root, cat("ANDROID_SOCKET_zygote=", socket->get())},
              output_.get(), socket->get());
    if (!pid) return Failure(pid.error());
    zygote_ = *pid;
    return {};
  }

  Expected<Duration> timeSince(Instant before) const {
    pollfd readable{.fd = stamps_.get(), .events = POLLIN};
    int64_t stamp = 0;
    if (::poll(&readable, 1, 10'000) != 1 || ::read(readable.fd, &stamp, sizeof stamp) <= 0) {
      return fail("the app did not start");
    }
    return Instant(Duration(stamp)) - before;
  }

  Words libraries_;
  Layout layout_;
  UniqueFd stamps_;
  UniqueFd output_;
  pid_t zygote_ = 0;
  std::optional<ZygoteClient> client_;
};

Expected<void> measure(const LibrarySet& set) {
  Rig plain(set.libraries);
  Rig pooled(set.libraries);
  RC_TRY(plain.setUp(false));
  RC_TRY(pooled.setUp(true));
  std::vector<Duration> execTimes;
  std::vector<Duration> plainTimes;
  std::vector<Duration> pooledTimes;
  const auto record = [](std::vector<Duration>& times, Expected<Duration> time) -> Expected<void> {
    if (!time) return Failure(time.error());
    times.push_back(*time);
    std::this_thread::sleep_for(kSettling);
    return {};
  };
  for (int round = 0; round < kRounds; ++round) {
    RC_TRY(record(execTimes, plain.throughExec()));
    RC_TRY(record(plainTimes, plain.throughZygote()));
    RC_TRY(record(pooledTimes, pooled.throughZygote()));
  }
  const double exec = medianMicroseconds(execTimes);
  std::printf("%-36s %10.0f us", set.title.c_str(), exec);
  for (const double time : {medianMicroseconds(plainTimes), medianMicroseconds(pooledTimes)}) {
    std::printf(" %8.0f us %5.1fx", time, exec / time);
  }
  std::printf("\n");
  return {};
}

}  // namespace
}  // namespace rc::framework

int main(int argc, char** argv) {
  using namespace rc::framework;
  const Words given(argv + 1, argv + argc);
  std::printf("%-36s %13s %18s %18s\n", rc::cat("libraries (median of ", kRounds, ")").c_str(),
              "fork and exec", "zygote", "zygote with pool");
  int status = 0;
  for (const auto& set : given.empty() ? defaultSets() : std::vector{LibrarySet{"given", given}}) {
    if (const auto measured = measure(set); !measured) {
      log(set.title, measured.error().message);
      status = 1;
    }
  }
  return status;
}
