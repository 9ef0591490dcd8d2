#include "vm/shutdown.h"

#include <algorithm>

#include "language/unsupported.h"

namespace rc::vm {
namespace {

bool isStartedForShutdown(const Service& service) {
  return service.config().shutdownCritical || service.name == "watchdogd";
}

/// The debugging services stay, so that a shutdown that goes wrong can be looked into.
bool isSpared(const Service& service) {
  constexpr std::string_view kDebugging[] = {"tombstoned", "logd", "adbd", "console"};
  return isStartedForShutdown(service) ||
         std::ranges::find(kDebugging, service.name) != std::end(kDebugging);
}

/// What the next boot will report as the reason for it.
std::string_view bootReason(std::string_view command) {
  constexpr std::string_view kStandAlone[] = {"recovery", "bootloader", "cold", "hard", "warm"};
  std::string_view rest = command;
  const bool standsAlone =
      consumePrefix(rest, "reboot,") &&
      std::ranges::find(kStandAlone, split(rest, ',').front()) != std::end(kStandAlone);
  return standsAlone ? rest : command;
}

}  // namespace

Expected<Outcome> parsePowerCommand(std::string_view command, const property::Store& properties) {
  const auto parts = split(command, ',');
  Outcome outcome{.kind = Outcome::Kind::PowerOff, .reason = std::string(command)};
  if (parts[0] == "shutdown") return outcome;
  if (parts[0] != "reboot") return fail(quote(command), " is neither 'shutdown' nor 'reboot'");

  outcome.kind = Outcome::Kind::Reboot;
  if (parts.size() == 1) return outcome;
  RC_TRY(language::checkPowerSupport(command));
  outcome.target = parts[1];
  if (parts[1] == "fastboot") {
    outcome.target = properties.isTrue("ro.boot.dynamic_partitions") ? "recovery" : "bootloader";
  } else if (parts[1] == "sideload" || parts[1] == "sideload-auto-reboot") {
    outcome.target = "recovery";
  }
  for (size_t i = 2; i < parts.size() && !parts[i].empty(); ++i)
    outcome.target += cat(',', parts[i]);
  return outcome;
}

ServiceShutdown::ServiceShutdown(const Outcome& goal, Supervisor& supervisor,
                                 Properties& properties, Journal& journal, Instant now)
    : supervisor_(supervisor), journal_(journal) {
  int64_t seconds =
      std::max<int64_t>(properties.store().getInt("ro.build.shutdown_timeout").value_or(6), 0);
  if (goal.reason.starts_with("shutdown,thermal")) seconds = std::min<int64_t>(seconds, 3);
  killAt_ = now + std::chrono::milliseconds(seconds * 1000 / 2);

  properties.announce("persist.sys.boot.reason", std::string(bootReason(goal.reason)));
  for (Service* service : supervisor.all()) {
    if (!isStartedForShutdown(*service)) continue;
    if (const auto started = supervisor.start(*service); !started)
      journal.log(LogLevel::Error, started.error().message);
  }
  if (seconds == 0) return;
  for (Service* service : stillRunning()) supervisor.terminate(*service);
}

/// Latest first, since it may depend on those before it.
std::vector<Service*> ServiceShutdown::stillRunning() {
  std::vector<Service*> services = supervisor_.all();
  std::erase_if(services,
                [](const Service* service) { return !service->isRunning() || isSpared(*service); });
  std::ranges::sort(services, std::greater(), &Service::startOrder);
  return services;
}

std::optional<Instant> ServiceShutdown::advance(Instant now) {
  const std::vector<Service*> running = stillRunning();
  if (killed_ || running.empty()) return std::nullopt;
  if (now < killAt_) return killAt_;

  for (Service* service : running) {
    journal_.log(LogLevel::Warning, "service ", quote(service->name),
                 " is still running, so it is killed");
    supervisor_.stop(*service);
  }
  killed_ = true;
  return now;
}

}  // namespace rc::vm
