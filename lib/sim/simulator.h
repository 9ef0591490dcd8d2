#pragma once

#include <deque>
#include <map>
#include <set>

#include "bytecode/linker.h"
#include "scenario/director.h"
#include "sim/loop_detector.h"
#include "vm/boot.h"
#include "vm/outcome.h"
#include "vm/platform.h"

namespace rc::sim {

/// Virtual time. It starts at zero and moves only when the simulator says so.
struct Clock {
  Instant now;
};

/// A world in which nothing is touched: commands succeed, a oneshot soon exits with 0, and any
/// other service runs until it is killed.
class Simulator final : public vm::Platform {
 public:
  Simulator(const vm::Boot& boot, Clock& clock, vm::Journal& journal);

  Instant now() override { return clock_.now; }
  std::chrono::seconds unixTime() override;
  void idle(vm::Machine& machine, Instant deadline) override;

  Expected<vm::Pid> spawn(const vm::Launch& launch) override;
  void signalGroup(vm::Pid leader, vm::Signal signal) override;
  std::optional<vm::Exit> nextExit() override;

  Expected<void> perform(language::Op op, const language::Arguments& arguments) override;
  Expected<vm::DataEncryption> mountAll(std::string_view fstab,
                                        const language::Arguments& arguments,
                                        const property::Store& properties) override;
  bool hasAppeared(const std::string& path, bytecode::Origin waiter) override;
  Expected<std::string> readTrustedFile(const std::string& path) override;

  Expected<void> publish(std::string_view /*name*/, std::string_view /*value*/) override {
    return {};
  }
  std::vector<property::Setting> loadPersistent() override { return {}; }
  Expected<void> storePersistent(const property::Setting& /*setting*/) override { return {}; }
  void watchKeys(std::set<std::set<int>> /*chords*/) override {}

  /// Waits for what a scenario has yet to do, and assumes nothing that the scenario decides.
  void deferTo(const scenario::Director& director) { director_ = &director; }

  /// Ends a process at a time to come, as a crash would.
  void scheduleExit(vm::Pid pid, vm::Termination how, Instant when);

 private:
  /// Something that a process will do, unless it has ended by then.
  struct Deed {
    vm::Pid pid;
    std::variant<property::Setting, vm::Termination> what;
  };

  void end(vm::Pid pid, vm::Termination how);
  void carryOut(vm::Machine& machine, const Deed& deed);
  bool isSetByScripts(const bytecode::Linker& linker, std::string_view name);
  bool assumeAwaitedProperty(vm::Machine& machine);
  vm::Outcome settle(const vm::Machine& machine) const;

  const image::Image& image_;
  const property::Contexts& contexts_;
  Clock& clock_;
  vm::Journal& journal_;
  LoopDetector loops_;
  const scenario::Director* director_ = nullptr;

  int lastPid_ = 1;
  std::set<vm::Pid> alive_;
  std::set<vm::Pid> frozen_;  ///< Stopped before their program began. Only SIGKILL ends them.
  /// What the known daemons that were started have not set yet.
  std::vector<property::Setting> owed_;
  std::multimap<Instant, Deed> agenda_;
  std::deque<vm::Exit> exits_;
  bool hasNewExit_ = false;
  std::set<std::string> madePaths_;
  std::set<std::string_view> setByScripts_;  ///< By the first `actionsSeen_` actions.
  size_t actionsSeen_ = 0;
};

}  // namespace rc::sim
