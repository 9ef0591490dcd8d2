// What the supervisor does about a service that keeps crashing.

#include <algorithm>

#include "vm/supervisor.h"

namespace rc::vm {

using namespace std::chrono_literals;

void Supervisor::countCrash(Service& service) {
  constexpr int kToleratedCrashes = 4;
  const language::ServiceConfig& config = service.config();
  const bool apexesUpdate =
      dialect_.api < 30 || dialect_.api >= 34 || properties_.store().isTrue("ro.apex.updatable");
  if (!config.critical && !(*service.startedAfterApexes && apexesUpdate)) return;

  const Instant now = platform_.now();
  const bool booting =
      dialect_.countsCrashesUntilBooted() && !properties_.store().isTrue("sys.boot_completed");
  const auto elapsed = std::chrono::floor<std::chrono::minutes>(now - service.crashWindowStart);
  if (!booting && elapsed >= config.crashWindow) {
    service.crashWindowStart = now;
    service.crashes = 1;
    return;
  }
  service.crashes = std::min(service.crashes, kToleratedCrashes) + 1;
  if (service.crashes > kToleratedCrashes) {
    crashedTooOften(service, booting ? "before boot completed"
                                     : cat("within ", config.crashWindow.count(), " minutes"));
  }
}

void Supervisor::crashedTooOften(const Service& service, const std::string& when) {
  const property::Store& store = properties_.store();
  const std::string what = cat("service ", quote(service.name), " crashed 5 times ", when);
  if (!service.config().critical) {
    journal_.log(LogLevel::Error, what);
    if (dialect_.api >= 30)
      properties_.announce("sys.init.updatable_crashing_process_name", service.name);
    properties_.announce(
        dialect_.api >= 30 ? "sys.init.updatable_crashing" : "ro.init.updatable_crashing", "1");
    return;
  }
  if (dialect_.api >= 31 && store.isTrue("init.svc_debug.no_fatal." + service.name)) return;
  if (dialect_.throttlesFatalReboots()) {
    constexpr std::string_view kLastFatal = "persist.init.svc.last_fatal_reboot_epoch";
    const auto sinceLast =
        platform_.unixTime() -
        std::chrono::seconds(parseInt(store.get(kLastFatal), 0, INT64_MAX).value_or(0));
    if (sinceLast >= 0s && sinceLast <= 24h && store.has(kLastFatal)) {
      journal_.log(LogLevel::Error, "critical ", what,
                   ", but such a crash has already caused a reboot within 24 hours");
      return;
    }
    properties_.announce(std::string(kLastFatal), cat(platform_.unixTime().count()));
  }
  owner_.rebootAtOnce(service.config().crashTarget.value_or(fatalRebootTarget(dialect_, store)),
                      "critical " + what);
}

std::string fatalRebootTarget(const language::Dialect& dialect, const property::Store& properties) {
  const std::string_view chosen = properties.get("ro.boot.init_fatal_reboot_target");
  return std::string(chosen.empty() || dialect.api < 29 ? dialect.fatalRebootTarget() : chosen);
}

}  // namespace rc::vm
