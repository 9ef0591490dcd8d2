#include "scenario/director.h"

#include <algorithm>
#include <csignal>

#include "vm/machine.h"
#include "vm/status.h"

namespace rc::scenario {
namespace {

using vm::Outcome;

/// The life of a process that fails before it has done anything.
constexpr Duration kShortestLife = std::chrono::milliseconds(10);

bool names(std::string_view service, const vm::Launch& launch) {
  return service == launch.service || service == launch.command.front();
}

Outcome outcomeWhenTimeIsUp(const vm::Machine& machine) {
  if (machine.isQueueHeld()) {
    return {.kind = Outcome::Kind::Stuck,
            .reason = cat("the boot hangs: when the time is up, ", vm::describeQueue(machine))};
  }
  if (const auto& until = machine.options().until) {
    return {.kind = Outcome::Kind::TimedOut,
            .reason = cat(printable(until->name), " has not become ", quote(until->value))};
  }
  return {.kind = Outcome::Kind::Reached, .reason = "the end of the scenario"};
}

}  // namespace

Director::Director(const Scenario& scenario, vm::Platform& world, vm::Journal& journal)
    : WrappingPlatform(world), scenario_(scenario), journal_(journal) {
  const Instant start = world.now();
  for (const Deed& deed : scenario.deeds) {
    if (deed.cue) {
      awaitingCue_.push_back(&deed);
    } else {
      agenda_.emplace(start + deed.delay, Plan{&deed});
    }
  }
  if (scenario.length) agenda_.emplace(start + *scenario.length, Plan{TimeIsUp{}});
  journal.addObserver(*this);
}

Director::~Director() { journal_.removeObserver(*this); }

void Director::observe(const vm::Event& event) {
  const auto* change = std::get_if<vm::event::Property>(&event.what);
  if (!change) return;
  std::erase_if(awaitingCue_, [&](const Deed* deed) {
    if (deed->cue->name != change->name || deed->cue->value != change->value) return false;
    agenda_.emplace(now() + deed->delay, Plan{.what = deed, .cause = event.id});
    return true;
  });
}

void Director::idle(vm::Machine& machine, Instant deadline) {
  world().idle(machine, agenda_.empty() ? deadline : std::min(deadline, agenda_.begin()->first));
  if (agenda_.empty() || agenda_.begin()->first > now()) return;
  const auto due = agenda_.extract(agenda_.begin());
  carryOut(machine, due.mapped());
}

void Director::carryOut(vm::Machine& machine, const Plan& plan) {
  if (std::holds_alternative<TimeIsUp>(plan.what))
    return machine.finish(outcomeWhenTimeIsUp(machine));
  if (const auto* deed = std::get_if<const Deed*>(&plan.what)) {
    const vm::Journal::Cause cause(journal_, plan.cause);
    return carryOut(machine, **deed);
  }

  const vm::Service* service = machine.supervisor().findByPid(*plan.pid);
  if (!service) return;  // An `override` has replaced it.
  const vm::Journal::Cause cause(journal_, service->cause);
  if (const auto* habit = std::get_if<const Habit*>(&plan.what))
    return set(machine, (*habit)->setting, announce((*habit)->line, service->name));
  const Fate& fate = *std::get<const Fate*>(plan.what);
  end({*plan.pid, *fate.how, announce(fate.line, service->name)});
}

void Director::carryOut(vm::Machine& machine, const Deed& deed) {
  if (const auto* setting = std::get_if<property::Setting>(&deed.what))
    return set(machine, *setting, announce(deed.line, ""));
  const vm::Service* victim = machine.supervisor().find(std::get<Deed::Kill>(deed.what).service);
  if (victim && victim->pid)
    end({*victim->pid, vm::Termination::killed(SIGKILL), announce(deed.line, victim->name)});
}

void Director::set(vm::Machine& machine, const property::Setting& setting, vm::EventId cause) {
  const vm::Journal::Cause scope(journal_, cause);
  machine.request(setting, [](property::Status) {});
}

void Director::end(const vm::Exit& exit) {
  staged_.emplace(exit.pid, exit);
  signalGroup(exit.pid, vm::Signal::Kill);
}

vm::EventId Director::announce(const Line& line, std::string_view service) {
  return journal_.record(vm::event::Injection{line.at, std::string(service), line.text});
}

const Fate* Director::takeFate(const vm::Launch& launch) {
  const auto found = std::ranges::find_if(scenario_.fates, [&](const Fate& fate) {
    return names(fate.service, launch) && uses_[&fate] < fate.runs.value_or(SIZE_MAX);
  });
  if (found == scenario_.fates.end()) return nullptr;
  ++uses_[&*found];
  return &*found;
}

Expected<vm::Pid> Director::spawn(const vm::Launch& launch) {
  const Fate* fate = takeFate(launch);
  const bool doesNothing = fate && !fate->after;
  vm::Launch directed = launch;
  directed.stopBeforeExec |= doesNothing;
  auto pid = world().spawn(directed);
  if (!pid) return pid;

  for (const Habit& habit : scenario_.habits) {
    if (!doesNothing && names(habit.service, launch))
      agenda_.emplace(now() + habit.after, Plan{&habit, *pid});
  }
  if (fate && fate->how)
    agenda_.emplace(now() + fate->after.value_or(kShortestLife), Plan{fate, *pid});
  if (fate && !fate->how) announce(fate->line, launch.service);
  return pid;
}

void Director::signalGroup(vm::Pid leader, vm::Signal signal) {
  std::erase_if(agenda_, [&](const auto& entry) { return entry.second.pid == leader; });
  if (const auto gone = withheld_.find(leader); gone != withheld_.end()) {
    gone->second.how = vm::Termination::killed(signal == vm::Signal::Kill ? SIGKILL : SIGTERM);
  } else {
    world().signalGroup(leader, signal);
  }
}

bool Director::hasPlansFor(vm::Pid pid) const {
  return std::ranges::any_of(agenda_, [&](const auto& entry) { return entry.second.pid == pid; });
}

std::optional<vm::Exit> Director::nextExit() {
  std::optional<vm::Exit> exit;
  const auto due =
      std::ranges::find_if(withheld_, [&](const auto& entry) { return !hasPlansFor(entry.first); });
  if (due != withheld_.end()) {
    exit = withheld_.extract(due).mapped();
  } else {
    while ((exit = world().nextExit()) && hasPlansFor(exit->pid))
      withheld_.emplace(exit->pid, *exit);
  }
  if (!exit) return std::nullopt;
  const auto staged = staged_.extract(exit->pid);
  return staged ? staged.mapped() : exit;
}

Expected<Outcome> play(std::span<const std::string> sources, const vm::Boot& boot,
                       vm::Platform& world, vm::Journal& journal, const vm::RunOptions& options) {
  const auto scenario = Scenario::fromSources(sources);
  if (!scenario) return Failure(scenario.error());
  Director director(*scenario, world, journal);
  return vm::Machine(boot, director, journal, options).run();
}

}  // namespace rc::scenario
