#include "vm/machine.h"

#include "language/unsupported.h"
#include "property/control.h"
#include "vm/process_rules.h"
#include "vm/status.h"
#include "vm/wait_watch.h"

namespace rc::vm {
namespace {

using property::Setting;
using property::Status;

constexpr size_t kMostPendingControls = 100;

/// Android's init waits for `on shutdown` for ever.
constexpr Duration kShutdownActionsPatience = std::chrono::seconds(30);

}  // namespace

Machine::Machine(const Boot& boot, Platform& platform, Journal& journal, RunOptions options)
    : image_(boot.image),
      dialect_(boot.image.dialect()),
      expectedLevels_(boot.expectedLevels),
      platform_(platform),
      journal_(journal),
      options_(std::move(options)),
      properties_(boot.image, boot.contexts, platform, journal,
                  [this](const Setting& change) { propertyChanged(change); }),
      queue_(dialect_, properties_.store(), journal),
      supervisor_(dialect_, properties_, platform, journal, *this),
      interpreter_(boot, queue_, supervisor_, properties_, platform, journal) {}

Outcome Machine::run() {
  const Instant deadline = options_.timeout ? platform_.now() + *options_.timeout : kNever;
  if (const std::string_view path = ProcessRules{dialect_.api}.defaultPath(); !path.empty())
    supervisor_.exportVariable({"PATH", std::string(path)});
  properties_.loadBoot(options_.settings);
  for (const Setting& fact : platform_.begin(image_, properties()))
    properties_.announce(fact.name, fact.value);
  interpreter_.loadBootScripts();
  queueBootEvents();

  WaitWatch waits(*this, journal_);
  while (!outcome_) {
    waits.look();
    wake_ = step();
    waits.look();
    if (outcome_) break;
    if (deadline != kNever && platform_.now() >= deadline) {
      finish({.kind = Outcome::Kind::TimedOut, .reason = describeQueue(*this)});
    } else {
      platform_.idle(*this, std::min(wake_, deadline));
    }
  }

  interpreter_.interrupt();
  if (pendingReply_) pendingReply_();
  for (const Control& control : controls_) control.reply(Status::ControlMessage);
  if (outcome_->kind == Outcome::Kind::Reboot || outcome_->kind == Outcome::Kind::PowerOff) {
    const Journal::Cause cause(journal_, goalCause_);
    journal_.record(event::Reboot{outcome_->target, outcome_->reason});
  }
  journal_.record(event::End{*outcome_});
  return *outcome_;
}

void Machine::finish(Outcome outcome) {
  if (!outcome_) outcome_ = std::move(outcome);
}

void Machine::queueBootEvents() {
  const bool charging = dialect_.hasChargerMode() && properties().get("ro.bootmode") == "charger";
  const auto raise = [&](std::initializer_list<const char*> events) {
    for (const char* name : events) queue_.queueEvent(name);
  };

  raise({"early-init"});
  queue_.queueBuiltin(Builtin::AwaitColdboot);
  queue_.queueBuiltin(Builtin::WatchKeys);
  raise({"init"});
  if (dialect_.hasLateInit()) {
    raise({charging ? "charger" : "late-init"});
  } else {
    if (dialect_.hasFileSystemEvents() && !charging) raise({"early-fs", "fs", "post-fs"});
    if (dialect_.hasPostFsData() && !charging) raise({"post-fs-data"});
    queue_.queueBuiltin(Builtin::StartPropertyService);
    charging ? raise({"charger"}) : raise({"early-boot", "boot"});
  }
  queue_.queueBuiltin(Builtin::QueuePropertyTriggers);
}

Instant Machine::step() {
  if (goal_ && !shutdownActionsDeadline_) beginShutdown();
  const Instant actionsDeadline =
      serviceShutdown_ ? kNever : shutdownActionsDeadline_.value_or(kNever);
  if (actionsDeadline != kNever && platform_.now() >= actionsDeadline) {
    journal_.log(LogLevel::Error, "going on with the shutdown: ", describeQueue(*this));
    interpreter_.interrupt();
    runBuiltin(Builtin::StopServices);
    return platform_.now();
  }
  if (const auto resumeAt = finishUrgentWork()) return std::min(*resumeAt, actionsDeadline);
  if (pendingReply_) std::exchange(pendingReply_, {})();

  const Instant now = platform_.now();
  if (outcome_ || (goal_ && !shutdownActionsDeadline_)) return now;
  if (serviceShutdown_) {
    const Journal::Cause cause(journal_, goalCause_);
    const auto again = serviceShutdown_->advance(now);
    if (!again) finish(*goal_);
    return again.value_or(now);
  }

  // Each of these may kill a process, and the next must not run until that has been reaped.
  const auto isBlocked = [&] {
    return outcome_ || goal_ || interpreter_.fileWait() || supervisor_.awaitKills();
  };
  const bool ran = !isQueueHeld() && queue_.size() > 0;
  if (ran) runNext();
  if (shutdownActionsDeadline_) return ran ? now : *shutdownActionsDeadline_;
  if (isBlocked()) return now;
  supervisor_.runTimers();
  if (!controls_.empty() && !isBlocked()) {
    handleControl();
    return now;
  }
  return goal_ || (!isQueueHeld() && queue_.size() > 0) ? now : supervisor_.nextTimer();
}

/// What Android's init does without returning to its loop: waiting for a file, reaping, onrestart
/// commands, and waiting for a killed process. Returns when to come back if that is not yet done.
std::optional<Instant> Machine::finishUrgentWork() {
  // Services that restart each other can go on for ever, and the platform must get its turn.
  constexpr int kMostSteps = 1000;
  for (int steps = 0; !outcome_; ++steps) {
    if (steps == kMostSteps) return platform_.now();
    if (const auto retryAt = interpreter_.resume()) return retryAt;
    if (restart_ && !restart_->rest.empty()) {
      const auto& instruction = restart_->rest.front();
      restart_->rest = restart_->rest.subspan(1);
      interpreter_.run({restart_->unit, &instruction, restart_->cause, true});
    } else if (restart_) {
      supervisor_.announceRestart(*supervisor_.find(restart_->service));
      restart_.reset();
    } else if (const auto exit = supervisor_.nextExit()) {
      if (const Service* service = supervisor_.reap(*exit)) beginRestart(*service);
    } else {
      const auto killAt = supervisor_.awaitKills();
      if (!killAt) restartsInARow_ = 0;
      return killAt;
    }
  }
  return std::nullopt;
}

/// Android's init never leaves a loop of onrestart lines. We say so, and let a shutdown end it.
void Machine::beginRestart(const Service& service) {
  constexpr size_t kSuspiciouslyMany = 1000;
  const bytecode::LinkedService& definition = *service.definition;
  restart_ = {service.name, definition.unit, definition.onrestart(), service.cause};
  if (restart_->rest.empty()) return;
  if (++restartsInARow_ == kSuspiciouslyMany) {
    journal_.log(LogLevel::Error, "onrestart lines have run ", kSuspiciouslyMany,
                 " times without a pause, last those of ", quote(service.name),
                 "; until they end, no other command runs");
  }
  if (goal_ && restartsInARow_ >= kSuspiciouslyMany) restart_->rest = {};
}

void Machine::runNext() {
  const auto next = queue_.next();
  if (!next) return;
  if (const auto* command = std::get_if<ActionQueue::Command>(&*next)) {
    interpreter_.run(*command);
  } else {
    runBuiltin(std::get<Builtin>(*next));
  }
}

void Machine::runBuiltin(Builtin builtin) {
  switch (builtin) {
    case Builtin::AwaitColdboot: awaitColdboot(); break;
    case Builtin::WatchKeys: {
      std::set<std::set<int>> chords;
      for (const Service* service : supervisor_.all()) chords.insert(service->config().keycodes);
      chords.erase(std::set<int>());
      if (!chords.empty()) platform_.watchKeys(std::move(chords));
      break;
    }
    case Builtin::StartPropertyService:
      properties_.loadSystem();
      properties_.loadPersistent();
      platform_.endBooting();
      break;
    case Builtin::QueuePropertyTriggers:
      if (dialect_.enablesTriggersFromQueue()) {
        queue_.queueBuiltin(Builtin::EnablePropertyTriggers);
      } else {
        triggersEnabled_ = true;
      }
      queue_.queueAllPropertyActions();
      break;
    case Builtin::EnablePropertyTriggers: triggersEnabled_ = true; break;
    case Builtin::StopServices: {
      const Journal::Cause cause(journal_, goalCause_);
      serviceShutdown_.emplace(*goal_, supervisor_, properties_, journal_, platform_.now());
      break;
    }
  }
}

void Machine::awaitColdboot() {
  platform_.endEarlyInit();
  const Service* ueventd = supervisor_.find("ueventd");
  if (!dialect_.hasUeventd() || !ueventd || !ueventd->isRunning()) return;
  if (dialect_.announcesColdboot()) {
    std::ignore = interpreter_.awaitProperty({{"ro.cold_boot_done", "true"}});
  } else {
    interpreter_.awaitFile("/dev/.coldboot_done", std::chrono::seconds(60));
  }
}

/// It is too late to become another init, but whoever reads the log must learn of the mistake.
void Machine::confirmLevel(std::string_view declared) {
  const auto level = parseInt(declared, 1);
  if (!expectedLevels_ || !level || expectedLevels_->holds(static_cast<int>(*level))) return;
  journal_.log(LogLevel::Error, "this system is API ", *level, ", and init has booted it as API ",
               dialect_.api, ": put ", kLevelParameter, '=', *level,
               " on the kernel's command line, or pass --api");
}

void Machine::propertyChanged(const Setting& change) {
  if (change.name == "ro.build.version.sdk") confirmLevel(change.value);
  if (change.name == "sys.powerctl") requestShutdown(change.value);
  if (triggersEnabled_ && !goal_) queue_.queueChange(change);
  interpreter_.propertyChanged(change);
  if (change == options_.until)
    finish({.kind = Outcome::Kind::Reached, .reason = cat(change.name, '=', change.value)});
}

void Machine::request(Setting setting, Reply reply) {
  const auto refuse = [&](const property::Refusal& refusal) {
    journal_.log(LogLevel::Error, "cannot set ", quote(setting.name), ": ", refusal.reason);
    reply(refusal.status);
  };
  if (const auto legal = properties_.generation().check(setting.name, ""); !legal)
    return refuse(legal.error());
  if (setting.name == "sys.powerctl") {
    if (const auto supported = language::checkPowerSupport(setting.value); !supported)
      return refuse({Status::InvalidValue, supported.error().message});
  }
  if (!property::isControl(setting.name)) {
    const auto done = properties_.setForClient(setting);
    return done ? reply(Status::Success) : refuse(done.error());
  }

  if (goal_ && setting.name == "ctl.stop") return reply(Status::Success);
  if (goal_) return refuse({Status::ControlMessage, "init is shutting down"});
  if (controls_.size() >= kMostPendingControls)
    return refuse({Status::ControlMessage, "too many messages are waiting"});
  if (dialect_.vendorApi <= 29) std::exchange(reply, [](Status) {})(Status::Success);
  controls_.push_back({std::move(setting), std::move(reply)});
}

void Machine::handleControl() {
  Control control = std::move(controls_.front());
  controls_.pop_front();
  const Setting& message = control.message;
  const Journal::Cause cause(journal_,
                             journal_.record(event::Control{message.name, message.value}));
  const auto done = carryOut(message);
  if (!done) journal_.log(LogLevel::Error, message.name, " failed: ", done.error().message);
  pendingReply_ = [reply = std::move(control.reply),
                   status = done ? Status::Success : Status::ControlMessage] { reply(status); };
}

Expected<void> Machine::carryOut(const Setting& setting) {
  const auto message = property::parseControl(setting, properties_.generation());
  if (!message) return Failure(message.error());
  std::string_view verb = message->verb;
  const std::string& name = message->target;
  if (verb.starts_with("apex_")) return fail("loading and unloading an APEX is not supported");
  const auto found = consumePrefix(verb, "interface_") ? interpreter_.findInterface(name)
                                                       : interpreter_.findService(name);
  if (!found) return Failure(found.error());
  Service& service = **found;
  if (message->arguments) return supervisor_.startWith(service, *message->arguments);
  if (verb == "start") return supervisor_.start(service);
  if (verb == "restart") return supervisor_.restart(service);
  if (verb == "stop") {
    supervisor_.stop(service);
  } else if (verb == "oneshot_on" || verb == "oneshot_off") {
    supervisor_.setOneshot(service, verb.ends_with("on"));
  } else {
    supervisor_.setSigstop(service, verb.ends_with("on"));
  }
  return {};
}

void Machine::pressKeys(const std::set<int>& keys) {
  if (properties().get("init.svc.adbd") != "running") {
    journal_.log(LogLevel::Warning, "ignoring the keys ", join(keys, " "),
                 " because adbd is not running");
    return;
  }
  for (const Service* service : supervisor_.all()) {
    if (service->config().keycodes == keys) request({"ctl.start", service->name}, [](Status) {});
  }
}

/// Only takes note: the caller may be in the middle of a command or of reaping.
void Machine::requestShutdown(const std::string& command, bool fatal) {
  if (shutdownActionsDeadline_) return;
  auto goal = parsePowerCommand(command, properties());
  if (!goal) return journal_.log(LogLevel::Error, "ignoring sys.powerctl: ", goal.error().message);
  goal_ = std::move(*goal);
  goal_->fatal = fatal;
  goalCause_ = journal_.cause();
}

void Machine::beginShutdown() {
  const Journal::Cause cause(journal_, goalCause_);
  journal_.log(LogLevel::Info, "shutting down: ", printable(goal_->reason));
  platform_.beginShutdown(*goal_);
  shutdownActionsDeadline_ = platform_.now() + kShutdownActionsPatience;
  interpreter_.interrupt();
  supervisor_.releaseQueue();
  for (const Control& control : std::exchange(controls_, {})) control.reply(Status::ControlMessage);
  queue_.clear();
  if (dialect_.hasShutdownEvent()) queue_.queueEvent("shutdown");
  queue_.queueBuiltin(Builtin::StopServices);
}

void Machine::rebootAtOnce(std::string target, std::string reason) {
  goalCause_ = journal_.cause();
  finish({.kind = Outcome::Kind::Reboot,
          .fatal = true,
          .target = std::move(target),
          .reason = std::move(reason)});
}

}  // namespace rc::vm
