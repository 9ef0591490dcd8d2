#pragma once

#include <map>

#include "scenario/scenario.h"
#include "scenario/wrapping_platform.h"
#include "vm/boot.h"

namespace rc::scenario {

/// A world as a scenario would have it. It needs of the world only what the machine needs, so the
/// same faults strike simulated processes and real ones.
class Director final : public WrappingPlatform, private vm::Observer {
 public:
  Director(const Scenario& scenario, vm::Platform& world, vm::Journal& journal);
  ~Director() override;

  void idle(vm::Machine& machine, Instant deadline) override;
  Expected<vm::Pid> spawn(const vm::Launch& launch) override;
  void signalGroup(vm::Pid leader, vm::Signal signal) override;
  std::optional<vm::Exit> nextExit() override;

  const Scenario& scenario() const { return scenario_; }
  /// Whether it will do something even if nothing else happens.
  bool hasPlans() const { return !agenda_.empty(); }

 private:
  struct TimeIsUp {};
  struct Plan {
    std::variant<const Deed*, const Fate*, const Habit*, TimeIsUp> what;
    std::optional<vm::Pid> pid;  ///< Of a fate or a habit, which lapses if init ends the process.
    vm::EventId cause = vm::EventId::None;
  };

  void observe(const vm::Event& event) override;
  const Fate* takeFate(const vm::Launch& launch);
  void carryOut(vm::Machine& machine, const Plan& plan);
  void carryOut(vm::Machine& machine, const Deed& deed);
  void set(vm::Machine& machine, const property::Setting& setting, vm::EventId cause);
  void end(const vm::Exit& exit);
  vm::EventId announce(const Line& line, std::string_view service);
  bool hasPlansFor(vm::Pid pid) const;

  const Scenario& scenario_;
  vm::Journal& journal_;
  std::multimap<Instant, Plan> agenda_;
  std::vector<const Deed*> awaitingCue_;
  std::map<const Fate*, size_t> uses_;

  /// Processes that were killed, with the end that init is to hear of.
  std::map<vm::Pid, vm::Exit> staged_;
  /// Those that ended too early for the scenario. Init hears of it once their plans are through.
  std::map<vm::Pid, vm::Exit> withheld_;
};

/// Runs a boot under the scenario whose sources are given.
Expected<vm::Outcome> play(std::span<const std::string> sources, const vm::Boot& boot,
                           vm::Platform& world, vm::Journal& journal,
                           const vm::RunOptions& options);

}  // namespace rc::scenario
