#include "vm/supervisor.h"

#include <algorithm>
#include <csignal>

#include "vm/process_rules.h"

namespace rc::vm {
namespace {

using namespace std::chrono_literals;

constexpr std::chrono::seconds kShortestRestartAfterFailure = 5s;
constexpr Duration kGentleKillGrace = 200ms;
constexpr Duration kKillPatience = 2200ms;
constexpr Duration kSurvivorsPollInterval = 5ms;

/// A shortage that may pass, as opposed to something wrong with the service.
bool isTransient(const Error& error) {
  return error.code == EAGAIN || error.code == ENOMEM || error.code == EMFILE ||
         error.code == ENFILE;
}

}  // namespace

Service& Supervisor::add(std::string name) {
  Service& service = services_[++lastNumber_];
  service.name = std::move(name);
  service.number = lastNumber_;
  service.crashWindowStart = bootedAt_;
  return service;
}

void Supervisor::remove(Service& service) {
  if (service.definition) {
    byName_.erase(service.name);
    for (const std::string& name : service.config().classes) byClass_[name].erase(service.number);
  }
  if (service.pid) byPid_.erase(*service.pid);
  stopAwaitingKill(service);
  if (queueHolder_ == &service) queueHolder_ = nullptr;
  timers_.erase({service.timer, service.number});
  services_.erase(service.number);
}

void Supervisor::define(const bytecode::LinkedService& definition) {
  if (Service* replaced = find(definition.name())) remove(*replaced);
  Service& service = add(std::string(definition.name()));
  service.definition = &definition;
  service.disabled = service.disabledByScript = definition.config.disabled;
  service.oneshot = definition.config.oneshot;
  service.sigstop = definition.config.sigstop;
  byName_.emplace(service.name, &service);
  for (const std::string& name : definition.config.classes)
    byClass_[name].emplace(service.number, &service);
}

Service* Supervisor::find(std::string_view name) const {
  const auto found = byName_.find(name);
  return found == byName_.end() ? nullptr : found->second;
}

const Service* Supervisor::findByPid(Pid pid) const {
  const auto found = byPid_.find(pid);
  return found == byPid_.end() ? nullptr : found->second;
}

std::vector<Service*> Supervisor::inClass(std::string_view name) const {
  std::vector<Service*> members;
  if (const auto found = byClass_.find(name); found != byClass_.end()) {
    for (const auto& member : found->second) members.push_back(member.second);
  }
  return members;
}

std::vector<Service*> Supervisor::all() {
  std::vector<Service*> services;
  services.reserve(services_.size());
  for (auto& entry : services_) services.push_back(&entry.second);
  return services;
}

void Supervisor::exportVariable(property::Setting variable) {
  const auto found = std::ranges::find(exports_, variable.name, &property::Setting::name);
  const bool replaces = found != exports_.end() && ProcessRules{dialect_.api}.replacesVariables();
  (replaces ? *found : exports_.emplace_back()) = std::move(variable);
}

bool Supervisor::mustWaitForApexes(const Service& service) const {
  return service.config().updatable && !apexesLoaded_;
}

void Supervisor::releaseUpdatable() {
  apexesLoaded_ = true;
  heldBackNames_.clear();
  for (const std::string& name : std::exchange(heldBack_, {})) {
    if (const auto started = start(*find(name)); !started)
      journal_.log(LogLevel::Error, started.error().message);
  }
}

Expected<void> Supervisor::start(Service& service) {
  const auto launched = launch(service);
  if (launched) return {};
  failed(service);
  return failFrom(launched.error(), "cannot start ", quote(service.name));
}

Expected<void> Supervisor::startWith(Service& service, std::vector<std::string> arguments) {
  if (!service.oneshot && !service.isRunning()) {
    service.disabled = true;
    service.restarting = false;
    schedule(service);
    return fail(quote(service.name), " takes no more arguments, as it is not oneshot");
  }
  service.extraArguments = std::move(arguments);
  auto started = start(service);
  service.extraArguments.clear();
  return started;
}

Expected<void> Supervisor::launch(Service& service) {
  if (mustWaitForApexes(service)) {
    if (heldBackNames_.insert(service.name).second) heldBack_.push_back(service.name);
    return fail("it is updatable, so it will start once the APEXes are loaded");
  }

  const bool wasStopping = service.disabled || service.reset;
  service.disabled = service.reset = service.passedOver = false;
  service.restarting = service.restartRequested = false;
  if (service.isRunning() && wasStopping && dialect_.forgetsStoppedProcesses()) forget(service);
  if (service.isRunning()) {
    // It is about to die of the earlier stop, and only a oneshot would then stay dead.
    service.restartRequested = service.oneshot && wasStopping;
    return {};
  }

  const auto pid = spawn(service);
  if (!pid) {
    service.disabled = !isTransient(pid.error());
    schedule(service);
    return Failure(pid.error());
  }
  service.pid = *pid;
  service.startedAt = platform_.now();
  service.startOrder = ++lastStart_;
  service.timedOut = false;
  service.startedAfterData = dataMounted_;
  if (!service.startedAfterApexes) service.startedAfterApexes = apexesLoaded_;
  byPid_.emplace(*pid, &service);
  schedule(service);

  service.cause = journal_.record(event::Spawn{service.name, *pid});
  const Journal::Cause cause(journal_, service.cause);
  announce(service, "running");
  return {};
}

Expected<Pid> Supervisor::spawn(Service& service) {
  const language::ProcessConfig& process = service.config().process;
  Launch launch{.service = service.name,
                .process = process,
                .exports = exports_,
                .stopBeforeExec = service.sigstop,
                .oneshot = service.oneshot,
                .afterApexes = service.startedAfterApexes.value_or(apexesLoaded_)};
  if (process.console) {
    const std::string_view boot = properties_.store().get("ro.boot.console");
    launch.console = cat("/dev/", !process.console->empty() ? *process.console
                                  : boot.empty()            ? "console"
                                                            : boot);
  }
  if (!service.definition) {
    launch.command = service.temporary->command;
    return platform_.spawn(launch);
  }

  const bytecode::Program& program = *service.definition->unit.program;
  const bytecode::format::Range words = service.definition->record->command;
  auto command = program.expand(words, properties_.store());
  if (!command) {
    if (command.error().word == 0) return fail(command.error().message);
    launch.doom = command.error().message;
    command = program.expand({words.first, 1}, properties_.store());
  }
  command->insert(command->end(), service.extraArguments.begin(), service.extraArguments.end());
  launch.command = *command;
  return platform_.spawn(launch);
}

void Supervisor::failed(const Service& service) {
  if (const auto& command = service.config().rebootOnFailure) {
    journal_.log(LogLevel::Error, "service ", quote(service.name),
                 " has failed, and has reboot_on_failure");
    owner_.rebootOnFailure(*command);
  }
}

Expected<void> Supervisor::startUnlessDisabled(Service& service) {
  if (!service.disabled) return start(service);
  service.passedOver = true;
  return {};
}

Expected<void> Supervisor::enable(Service& service) {
  service.disabled = service.disabledByScript = false;
  return service.passedOver ? start(service) : Expected<void>();
}

Expected<void> Supervisor::startAndHold(Service& service) {
  if (mustWaitForApexes(service)) {
    failed(service);
    return fail(quote(service.name), " is updatable, and the APEXes are not loaded yet");
  }
  service.oneshot = true;
  RC_TRY(start(service));
  service.holdsQueue = true;
  queueHolder_ = &service;
  return {};
}

Expected<void> Supervisor::exec(std::vector<std::string> command, language::ProcessConfig process,
                                bool holdsQueue) {
  Service& service = add(cat("exec ", ++lastExec_, " (", join(command, " "), ')'));
  service.temporary = std::make_unique<Service::Temporary>();
  service.temporary->command = std::move(command);
  service.temporary->config.process = std::move(process);
  service.oneshot = true;
  auto started = holdsQueue ? startAndHold(service) : start(service);
  if (!started) remove(service);
  return started;
}

void Supervisor::releaseQueue() {
  for (auto& entry : services_) entry.second.holdsQueue = false;
  queueHolder_ = nullptr;
}

Expected<void> Supervisor::restart(Service& service) {
  if (dialect_.forgetsStoppedProcesses()) {
    stop(service);
    return start(service);
  }
  if (!service.isRunning()) return service.restarting ? Expected<void>() : start(service);
  service.disabled = service.reset = false;
  service.restartRequested = true;
  kill(service);
  return {};
}

void Supervisor::stop(Service& service) {
  service.disabled = true;
  service.restartRequested = false;
  kill(service);
}

void Supervisor::reset(Service& service) {
  (service.disabledByScript ? service.disabled : service.reset) = true;
  service.restartRequested = false;
  kill(service);
}

void Supervisor::resetIfPostData(Service& service) {
  if (!service.startedAfterData) return;
  service.wasResetAfterData |= service.isRunning();
  reset(service);
}

Expected<void> Supervisor::startIfPostData(Service& service) {
  return service.wasResetAfterData ? start(service) : Expected<void>();
}

void Supervisor::terminate(Service& service) {
  service.disabled = true;
  service.restarting = service.passedOver = false;
  schedule(service);
  if (!service.pid) return;
  service.cause = journal_.cause();
  platform_.signalGroup(*service.pid, Signal::Terminate);
  announce(service, "stopping");
}

void Supervisor::kill(Service& service) {
  service.restarting = service.passedOver = false;
  schedule(service);
  if (service.pid && !service.killDeadline) {
    service.cause = journal_.cause();
    if (dialect_.stopsWithSigterm()) {
      platform_.signalGroup(*service.pid, Signal::Terminate);
    } else {
      signalAndAwait(service, service.config().gentleKill ? Signal::Terminate : Signal::Kill);
    }
  }
  announce(service, service.pid ? "stopping" : "stopped");
}

/// Its run ends here. The process is later reaped as an orphan is, so no onrestart line runs.
void Supervisor::forget(Service& service) {
  const Journal::Cause cause(journal_, service.cause);
  const int signal = dialect_.stopsWithSigterm() ? SIGTERM : SIGKILL;
  journal_.record(event::Exit{service.name, Termination::killed(signal)});
  stopAwaitingKill(service);
  byPid_.erase(*std::exchange(service.pid, std::nullopt));
}

void Supervisor::signalAndAwait(Service& service, Signal signal) {
  platform_.signalGroup(*service.pid, signal);
  service.killPending = signal == Signal::Terminate;
  if (service.killPending) ++inGracePeriod_;
  service.killDeadline = platform_.now() + (service.killPending ? kGentleKillGrace : kKillPatience);
  dying_.emplace(std::pair(*service.killDeadline, service.number), &service);
}

void Supervisor::stopAwaitingKill(Service& service) {
  if (const auto deadline = std::exchange(service.killDeadline, std::nullopt))
    dying_.erase({*deadline, service.number});
  if (std::exchange(service.killPending, false)) --inGracePeriod_;
}

std::optional<Instant> Supervisor::awaitKills() const {
  if (outlived_) return platform_.now() + kSurvivorsPollInterval;
  return dying_.empty() ? std::nullopt : std::optional(dying_.begin()->first.first);
}

void Supervisor::expireKills() {
  while (!dying_.empty()) {
    Service& service = *dying_.begin()->second;
    if (platform_.now() < *service.killDeadline) return;

    const bool wasAsked = service.killPending;
    stopAwaitingKill(service);
    if (wasAsked) {
      signalAndAwait(service, Signal::Kill);
    } else {
      journal_.log(LogLevel::Error, "service ", quote(service.name),
                   " has not died of SIGKILL yet; going on without it");
    }
  }
}

bool Supervisor::killsGroupAtExit(const Service& service) const {
  return !service.oneshot || service.restartRequested || service.killDeadline ||
         dialect_.killsOneshotChildren();
}

std::optional<Exit> Supervisor::nextExit() {
  if (!outlived_) {
    // Reaping the leader of a gentle_kill group would cut the group's time short.
    if (inGracePeriod_ > 0) expireKills();
    if (inGracePeriod_ > 0) return std::nullopt;
    outlived_ = platform_.nextExit();
    if (!outlived_) {
      expireKills();
      return std::nullopt;
    }
    survivorsDeadline_ = platform_.now() + kKillPatience;
  }
  const Service* service = findByPid(outlived_->pid);
  if (service && killsGroupAtExit(*service) && platform_.hasSurvivors(outlived_->pid)) {
    platform_.signalGroup(outlived_->pid, Signal::Kill);
    if (platform_.now() < survivorsDeadline_) return std::nullopt;
    journal_.log(LogLevel::Error, "a process of service ", quote(service->name),
                 " has not died of SIGKILL yet; going on without it");
  }
  return std::exchange(outlived_, std::nullopt);
}

Service* Supervisor::reap(const Exit& exit) {
  const auto tracked = byPid_.extract(exit.pid);
  if (tracked.empty()) return nullptr;  // An orphan that init has inherited.
  Service& service = *tracked.mapped();
  {
    const Journal::Cause cause(journal_, exit.cause == EventId::None ? service.cause : exit.cause);
    service.cause = journal_.record(event::Exit{service.name, exit.how});
  }
  const Journal::Cause cause(journal_, service.cause);

  if (killsGroupAtExit(service)) platform_.signalGroup(exit.pid, Signal::Kill);
  stopAwaitingKill(service);
  service.pid.reset();
  service.lastExitSucceeded = exit.how.succeeded();
  if (!service.lastExitSucceeded) failed(service);
  if (std::exchange(service.holdsQueue, false)) queueHolder_ = nullptr;
  if (!service.definition) {
    remove(service);
    return nullptr;
  }

  if (service.oneshot && !service.restartRequested && !service.reset) service.disabled = true;
  service.restarting = !service.disabled && !service.reset;
  schedule(service);
  if (!service.restarting) {
    announce(service, "stopped");
    return nullptr;
  }
  const bool forgiven = service.lastExitSucceeded && dialect_.forgivesCleanExits();
  if (!std::exchange(service.restartRequested, false) && !forgiven) countCrash(service);
  return &service;
}

void Supervisor::announceRestart(Service& service) {
  const Journal::Cause cause(journal_, service.cause);
  announce(service, "restarting");
}

void Supervisor::announce(const Service& service, std::string_view state) {
  if (!service.definition) return;
  properties_.announce("init.svc." + service.name, std::string(state));
  const bool running = state == "running";
  if (running && dialect_.publishesBootTimes() &&
      !properties_.store().has("ro.boottime." + service.name)) {
    properties_.announce("ro.boottime." + service.name,
                         cat(service.startedAt.time_since_epoch().count()));
  }
  if (dialect_.publishesPids() && (running || state == "stopped")) {
    properties_.announce("init.svc_debug_pid." + service.name,
                         running ? cat(static_cast<int>(*service.pid)) : "");
  }
}

void Supervisor::schedule(Service& service, Instant notBefore) {
  const language::ServiceConfig& config = service.config();
  timers_.erase({service.timer, service.number});
  service.timer = kNever;
  if (service.restarting) {
    const auto period = service.lastExitSucceeded
                            ? config.restartPeriod
                            : std::max(config.restartPeriod, kShortestRestartAfterFailure);
    service.timer = std::max(service.startedAt + period, notBefore);
  } else if (service.isRunning() && config.timeout && !service.timedOut) {
    service.timer = service.startedAt + *config.timeout;
  }
  if (service.timer != kNever) timers_.emplace(std::pair(service.timer, service.number), &service);
}

void Supervisor::runTimers() {
  if (timers_.empty()) return;
  for (const Instant now = platform_.now(); nextTimer() <= now;) {
    Service& service = *timers_.begin()->second;
    const Journal::Cause cause(journal_, service.cause);
    if (service.isRunning()) {
      journal_.log(LogLevel::Info, "service ", quote(service.name),
                   " has run for its timeout_period, so it is killed");
      service.timedOut = true;
      schedule(service);
      platform_.signalGroup(*service.pid, Signal::Kill);
      announce(service, "stopping");
    } else if (const auto started = start(service); !started) {
      journal_.log(LogLevel::Error, started.error().message);
      // Android's init would leave it dead for good after one failed fork.
      service.restarting = isTransient(started.error());
      schedule(service, now + kShortestRestartAfterFailure);
    }
  }
}

}  // namespace rc::vm
