#include <sys/syscall.h>

#include <algorithm>
#include <csignal>
#include <map>

#include "framework/log.h"
#include "framework/server/app_launcher.h"
#include "framework/server/service.h"

namespace rc::framework {
namespace {

using namespace std::chrono_literals;

constexpr std::string_view kActivityTag = "activity";
constexpr Duration kAttachLimit = 10s;

/// The least time from one start of an app to the next, so that a crash loop does not spin.
constexpr Duration kRestartPeriod = 1s;

struct AppProcess {
  const Package* package;
  pid_t pid = 0;  ///< 0 while it waits to be restarted.
  bool attached = false;
  Instant started;
  UniqueFd pidfd;  ///< Apps are zygote's children, so this is how we learn of their death.
  EventLoop::Subscription death;
  EventLoop::Subscription timer;

  void kill() const { ::syscall(SYS_pidfd_send_signal, pidfd.get(), SIGKILL, nullptr, 0); }

  std::string_view state() const {
    if (pid == 0) return "restarting";
    return attached ? "running" : "starting";
  }
};

class ActivityService : public SystemService {
 public:
  explicit ActivityService(ServiceContext& context)
      : context_(context), launcher_(context.runtime.layout()) {}

  Expected<void> enterPhase(RcPhase phase) override {
    // Deferred until every other service has had this phase too.
    if (phase == RcPhaseThirdPartyAppsCanStart) defer(&ActivityService::systemReady);
    return {};
  }

  Expected<Words> call(const Credentials& caller, const Words& request) override {
    if (request == Words{"processes"}) return table();
    if (request == Words{"attach"}) return attach(caller.pid);
    if (request.size() != 2 || (request[0] != "start" && request[0] != "kill")) {
      return fail("the calls are: processes, start PACKAGE, kill PACKAGE");
    }
    RC_TRY(requireOperator(caller));
    const auto package = std::ranges::find(context_.packages, request[1], &Package::name);
    if (package == context_.packages.end()) return fail(quote(request[1]), " is not installed");
    if (request[0] == "start") {
      RC_TRY(launch(*package));
      return Words{cat(processes_.at(package->name).pid)};
    }
    if (!isRunning(*package)) return fail(quote(package->name), " is not running");
    processes_.at(package->name).kill();
    return Words();
  }

 private:
  void defer(void (ActivityService::*step)()) {
    nextStep_ = context_.loop.at(EventLoop::now(), std::bind_front(step, this));
  }

  void systemReady() {
    const auto home = std::ranges::find_if(context_.packages, &Package::home);
    if (home != context_.packages.end()) home_ = &*home;
    for (const Package& package : context_.packages) {
      if (package.persistent && &package != home_) launchOrLog(package);
    }
    if (home_) return launchOrLog(*home_);
    log(kActivityTag, "no installed app is marked 'home', so the boot cannot complete");
  }

  bool isRunning(const Package& package) const {
    const auto found = processes_.find(package.name);
    return found != processes_.end() && found->second.pid != 0;
  }

  void launchOrLog(const Package& package) {
    if (const auto launched = launch(package); !launched)
      log(kActivityTag, launched.error().message);
  }

  Expected<void> launch(const Package& package) {
    if (isRunning(package)) return {};
    processes_.erase(package.name);
    AppProcess& process = processes_[package.name];
    process.package = &package;
    process.started = EventLoop::now();
    if (const auto spawned = spawn(process); !spawned) {
      retire(process);
      return failFrom(spawned.error(), "cannot start ", package.name);
    }
    log(kActivityTag, "started ", package.name, " as pid ", process.pid);
    return {};
  }

  Expected<void> spawn(AppProcess& process) {
    const auto pid = launcher_.launch(*process.package);
    if (!pid) return Failure(pid.error());
    process.pid = *pid;
    process.pidfd.reset(static_cast<int>(::syscall(SYS_pidfd_open, *pid, 0)));
    if (!process.pidfd) return failErrno("cannot follow pid ", *pid);
    auto death = context_.loop.watch(process.pidfd.get(), [this, &process] {
      log(kActivityTag, process.package->name, " (pid ", process.pid, ") has died");
      retire(process);
    });
    if (!death) return Failure(death.error());
    process.death = std::move(*death);
    process.timer = context_.loop.at(process.started + kAttachLimit, [&process] {
      log(kActivityTag, "killing ", process.package->name, ", which did not attach in time");
      process.kill();
    });
    return {};
  }

  /// Forgets a process that has gone, or plans its restart.
  void retire(AppProcess& process) {
    const Package& package = *process.package;
    if (!package.persistent && &package != home_) {
      processes_.erase(package.name);
      return;
    }
    process.pid = 0;
    process.death.cancel();
    process.timer = context_.loop.at(process.started + kRestartPeriod,
                                     [this, &package] { launchOrLog(package); });
  }

  Expected<Words> attach(pid_t pid) {
    for (auto& [name, process] : processes_) {
      if (process.pid != pid || pid == 0) continue;
      process.attached = true;
      process.timer.cancel();
      if (process.package == home_ && !std::exchange(homeHasAttached_, true)) {
        defer(&ActivityService::finishBoot);
      }
      return Words();
    }
    return fail("pid ", pid, " was not started by the activity service");
  }

  void finishBoot() {
    context_.finishBoot();
    log(kActivityTag, "home has attached: the boot is complete");
    for (const char* name : {"sys.boot_completed", "dev.bootcomplete"}) {
      const auto set = context_.runtime.setProperty(name, "1");
      if (!set) log(kActivityTag, set.error().message);
    }
  }

  Words table() const {
    Words lines;
    for (const auto& [name, process] : processes_) {
      lines.push_back(
          cat(name, " pid=", process.pid, " uid=", *process.package->uid, ' ', process.state()));
    }
    return lines;
  }

  ServiceContext& context_;
  AppLauncher launcher_;
  std::map<std::string, AppProcess> processes_;
  const Package* home_ = nullptr;
  bool homeHasAttached_ = false;
  EventLoop::Subscription nextStep_;
};

}  // namespace

std::unique_ptr<SystemService> makeActivityService(ServiceContext& context) {
  return std::make_unique<ActivityService>(context);
}

}  // namespace rc::framework
