#include "sim/simulator.h"

#include <algorithm>
#include <csignal>

#include "sim/daemons.h"
#include "storage/fstab.h"
#include "vm/machine.h"
#include "vm/status.h"

namespace rc::sim {
namespace {

using namespace std::chrono_literals;
using language::Op;
using vm::Outcome;
using vm::Termination;

constexpr Duration kOneshotRunTime = 10ms;

/// Services that restart on a timer never let a boot settle. Unless told otherwise, stop here.
constexpr Instant kHorizon(1h);

Outcome giveUp(const vm::Machine& machine) {
  std::vector<std::string> restless;
  for (const auto& [number, service] : machine.supervisor().services()) {
    if (service.timer != kNever) restless.push_back(quote(service.name));
  }
  return {.kind = Outcome::Kind::TimedOut,
          .reason = cat("the boot has not settled after an hour; ", vm::describeQueue(machine),
                        restless.empty() ? "" : ", and these are due to be restarted or killed: ",
                        join(restless, ", "))};
}

/// A user may give ro.hardware alone, which a bootloader cannot.
std::string ownFstab(const image::Root& root, const property::Store& properties) {
  for (const std::string& path : storage::fstabPlaces(properties)) {
    if (root.has(path)) return path;
  }
  return cat("/vendor/etc/fstab.", properties.get("ro.hardware"));
}

}  // namespace

Simulator::Simulator(const vm::Boot& boot, Clock& clock, vm::Journal& journal)
    : image_(boot.image), contexts_(boot.contexts), clock_(clock), journal_(journal) {
  journal.addObserver(loops_);
}

std::chrono::seconds Simulator::unixTime() {
  constexpr std::chrono::seconds kSomeDay(1'700'000'000);
  return kSomeDay + std::chrono::floor<std::chrono::seconds>(now().time_since_epoch());
}

void Simulator::idle(vm::Machine& machine, Instant deadline) {
  if (loops_.loop())
    return machine.finish({.kind = Outcome::Kind::Stuck, .reason = *loops_.loop()});
  if (deadline <= now() || std::exchange(hasNewExit_, false) || assumeAwaitedProperty(machine))
    return;

  while (!agenda_.empty() && !alive_.contains(agenda_.begin()->second.pid))
    agenda_.erase(agenda_.begin());
  const Instant next = agenda_.empty() ? kNever : agenda_.begin()->first;
  const bool hasPlans = director_ && director_->hasPlans();
  if (next == kNever && machine.isAtRest() && !hasPlans) return machine.finish(settle(machine));
  if (!machine.options().timeout && !hasPlans && std::min(next, deadline) > kHorizon)
    return machine.finish(giveUp(machine));

  clock_.now = std::max(now(), std::min(next, deadline));
  if (next > deadline) return;
  const auto node = agenda_.extract(agenda_.begin());
  carryOut(machine, node.mapped());
}

void Simulator::carryOut(vm::Machine& machine, const Deed& deed) {
  if (const auto* how = std::get_if<Termination>(&deed.what)) return end(deed.pid, *how);
  std::erase(owed_, std::get<property::Setting>(deed.what));
  const vm::Service* author = machine.supervisor().findByPid(deed.pid);
  const vm::Journal::Cause cause(journal_, author ? author->cause : vm::EventId::None);
  machine.request(std::get<property::Setting>(deed.what), [](property::Status) {});
}

/// Whether some command of the scripts sets the property by name.
bool Simulator::isSetByScripts(const bytecode::Linker& linker, std::string_view name) {
  for (; actionsSeen_ < linker.actions().size(); ++actionsSeen_) {
    const bytecode::LinkedAction& action = linker.actions()[actionsSeen_];
    const bytecode::Program& program = *action.unit.program;
    for (const bytecode::format::Instruction& command : action.commands()) {
      const auto words = bytecode::slice(program.tables().words, command.words);
      if (bytecode::opOf(command) == Op::Setprop && words.size() > 1)
        setByScripts_.insert(program.source(words[1]));
    }
  }
  return setByScripts_.contains(name);
}

/// Takes it that a program outside the table sets what the queue waits for, unless none could.
bool Simulator::assumeAwaitedProperty(vm::Machine& machine) {
  if (!machine.interpreter().propertyWait()) return false;
  const vm::PropertyWait wait = *machine.interpreter().propertyWait();
  const property::Setting& wanted = wait.setting;

  if (director_ && director_->scenario().decides(wanted.name)) return false;
  const bool hasKnownAuthor = std::ranges::count(owed_, wanted) > 0;
  const bool isInitsOwn = wanted.name.starts_with("init.svc.") || wanted.name == "sys.powerctl" ||
                          property::isControl(wanted.name);
  const bool hasNoAuthor =
      lastPid_ == 1 && isSetByScripts(machine.interpreter().linker(), wanted.name);
  if (hasKnownAuthor || isInitsOwn || hasNoAuthor ||
      !machine.properties().admits(wanted.name, wanted.value))
    return false;
  if (!contexts_.checkType(wanted.name, wanted.value)) return false;

  const vm::Journal::Cause cause(
      journal_, journal_.record(
                    vm::event::Assumption{wait.at, cat("some program sets ", printable(wanted.name),
                                                       '=', printable(wanted.value))}));
  machine.request(wanted, [](property::Status) {});
  return true;
}

Outcome Simulator::settle(const vm::Machine& machine) const {
  if (machine.isQueueHeld()) {
    return {
        .kind = Outcome::Kind::Stuck,
        .reason = cat("the boot hangs: ", vm::describeQueue(machine), ", which will never happen")};
  }
  if (const auto& until = machine.options().until) {
    return {.kind = Outcome::Kind::Stuck,
            .reason = cat("nothing is left to happen, and ", printable(until->name),
                          " never became ", quote(until->value))};
  }
  return {.kind = Outcome::Kind::Settled};
}

Expected<vm::Pid> Simulator::spawn(const vm::Launch& launch) {
  const vm::Pid pid{++lastPid_};
  alive_.insert(pid);
  std::vector<Effect> effects = effectsOf(launch.command);
  for (const Effect& effect : effects) {
    if (std::ranges::count(owed_, effect.setting) == 0) owed_.push_back(effect.setting);
  }
  if (launch.stopBeforeExec) {
    frozen_.insert(pid);
    return pid;
  }
  if (launch.doom) {
    journal_.log(vm::LogLevel::Error, "service ", quote(launch.service), " aborts: ", *launch.doom);
    scheduleExit(pid, Termination::killed(SIGABRT), now() + kOneshotRunTime);
    return pid;
  }
  Instant last = now();
  for (Effect& effect : effects) {
    last = now() + effect.delay;
    agenda_.emplace(last, Deed{pid, std::move(effect.setting)});
  }
  if (launch.oneshot) scheduleExit(pid, Termination::exited(0), last + kOneshotRunTime);
  return pid;
}

void Simulator::scheduleExit(vm::Pid pid, Termination how, Instant when) {
  agenda_.emplace(when, Deed{pid, how});
}

void Simulator::signalGroup(vm::Pid leader, vm::Signal signal) {
  if (signal == vm::Signal::Terminate && frozen_.contains(leader)) return;
  end(leader, Termination::killed(signal == vm::Signal::Kill ? SIGKILL : SIGTERM));
}

void Simulator::end(vm::Pid pid, Termination how) {
  if (alive_.erase(pid) == 0) return;
  exits_.push_back({pid, how});
  hasNewExit_ = true;
}

std::optional<vm::Exit> Simulator::nextExit() {
  if (exits_.empty()) return std::nullopt;
  const vm::Exit exit = exits_.front();
  exits_.pop_front();
  return exit;
}

Expected<void> Simulator::perform(Op op, const language::Arguments& arguments) {
  if (op == Op::Mkdir || op == Op::Write) madePaths_.insert(image::tidyPath(arguments[1]));
  if (op == Op::Symlink || op == Op::Copy) madePaths_.insert(image::tidyPath(arguments[2]));
  if (op == Op::Rm || op == Op::Rmdir) madePaths_.erase(image::tidyPath(arguments[1]));
  return {};
}

Expected<vm::DataEncryption> Simulator::mountAll(std::string_view fstab,
                                                 const language::Arguments& /*arguments*/,
                                                 const property::Store& properties) {
  const auto text =
      image_.root.read(fstab.empty() ? ownFstab(image_.root, properties) : std::string(fstab));
  if (!text) return vm::DataEncryption::Unencrypted;
  const auto lines = split(*text, '\n');
  const auto mentions = [&](std::string_view flag) {
    return std::ranges::any_of(lines, [flag](std::string_view line) {
      return !trim(line).starts_with('#') && contains(line, flag);
    });
  };
  if (mentions("fileencryption")) return vm::DataEncryption::FileBased;
  const bool isOffered =
      mentions("encryptable") || mentions("forceencrypt") || mentions("forcefdeorfbe");
  return isOffered ? vm::DataEncryption::Unencrypted : vm::DataEncryption::NotOffered;
}

bool Simulator::hasAppeared(const std::string& path, bytecode::Origin waiter) {
  const bool isColdbootMark = waiter.path.empty();
  if (isColdbootMark || madePaths_.contains(image::tidyPath(path)) || image_.root.has(path))
    return true;
  if (director_ && !director_->scenario().assumesWaits) return false;
  madePaths_.insert(image::tidyPath(path));
  journal_.record(
      vm::event::Assumption{waiter, cat("the kernel or some program makes ", printable(path))});
  return true;
}

/// A file that is not in the image is one that a program writes during the boot.
Expected<std::string> Simulator::readTrustedFile(const std::string& path) {
  return image_.root.read(path).value_or("");
}

}  // namespace rc::sim
