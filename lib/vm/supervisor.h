#pragma once

#include <map>
#include <unordered_map>
#include <unordered_set>

#include "support/string_map.h"
#include "vm/platform.h"
#include "vm/properties.h"
#include "vm/service.h"

namespace rc::vm {

/// Starts, stops and restarts services, by the rules of Android's init.
class Supervisor {
 public:
  /// The ways in which a service can end the boot.
  class Owner {
   public:
    virtual ~Owner() = default;
    virtual void rebootOnFailure(const std::string& command) = 0;
    virtual void rebootAtOnce(std::string target, std::string reason) = 0;
  };

  Supervisor(const language::Dialect& dialect, Properties& properties, Platform& platform,
             Journal& journal, Owner& owner)
      : dialect_(dialect),
        properties_(properties),
        platform_(platform),
        journal_(journal),
        owner_(owner) {}

  /// Replaces any service of the same name.
  void define(const bytecode::LinkedService& definition);

  Service* find(std::string_view name) const;
  const Service* findByPid(Pid pid) const;
  /// In order of definition.
  std::vector<Service*> inClass(std::string_view name) const;
  std::vector<Service*> all();
  const std::map<uint64_t, Service>& services() const { return services_; }

  Expected<void> start(Service& service);
  /// With more arguments for this one run.
  Expected<void> startWith(Service& service, std::vector<std::string> arguments);
  Expected<void> startUnlessDisabled(Service& service);
  Expected<void> enable(Service& service);
  /// Also holds the queue until the process ends.
  Expected<void> startAndHold(Service& service);
  Expected<void> exec(std::vector<std::string> command, language::ProcessConfig process,
                      bool holdsQueue);
  Expected<void> restart(Service& service);
  void stop(Service& service);
  void reset(Service& service);
  /// Asks it to end with SIGTERM, and does not wait.
  void terminate(Service& service);

  void setOneshot(Service& service, bool on) { service.oneshot = on; }
  void setSigstop(Service& service, bool on) { service.sigstop = on; }
  void exportVariable(property::Setting variable);
  std::span<const property::Setting> exports() const { return exports_; }

  void markPostData() { dataMounted_ = true; }
  void resetIfPostData(Service& service);
  Expected<void> startIfPostData(Service& service);
  /// The APEXes are loaded, so updatable services may run.
  void releaseUpdatable();

  /// A process that is ready to be reaped. One whose group is being killed is ready once the rest
  /// of that has ended too.
  std::optional<Exit> nextExit();
  /// Returns the service if it is to be restarted. The caller then runs its onrestart commands,
  /// and calls `announceRestart`.
  Service* reap(const Exit& exit);
  void announceRestart(Service& service);

  /// Android's init waits for each process that it kills, and does nothing else meanwhile. Returns
  /// when to ask again if such a wait is still on.
  std::optional<Instant> awaitKills() const;

  /// Restarts and times out what is due.
  void runTimers();
  Instant nextTimer() const { return timers_.empty() ? kNever : timers_.begin()->first.first; }

  /// The process that the queue waits for, or null.
  const Service* queueHolder() const { return queueHolder_; }
  void releaseQueue();

 private:
  Service& add(std::string name);
  void remove(Service& service);
  Expected<void> launch(Service& service);
  Expected<Pid> spawn(Service& service);
  bool mustWaitForApexes(const Service& service) const;
  void failed(const Service& service);
  void kill(Service& service);
  void forget(Service& service);
  void signalAndAwait(Service& service, Signal signal);
  void stopAwaitingKill(Service& service);
  void expireKills();
  bool killsGroupAtExit(const Service& service) const;
  void countCrash(Service& service);
  void crashedTooOften(const Service& service, const std::string& when);
  void announce(const Service& service, std::string_view state);
  void schedule(Service& service, Instant notBefore = {});

  const language::Dialect& dialect_;
  Properties& properties_;
  Platform& platform_;
  Journal& journal_;
  Owner& owner_;
  Instant bootedAt_ = platform_.now();

  std::map<uint64_t, Service> services_;  ///< By number.
  std::unordered_map<std::string_view, Service*> byName_;
  std::unordered_map<Pid, Service*> byPid_;
  StringMap<std::map<uint64_t, Service*>> byClass_;
  std::map<std::pair<Instant, uint64_t>, Service*> timers_;
  std::map<std::pair<Instant, uint64_t>, Service*> dying_;
  size_t inGracePeriod_ = 0;      ///< Of those.
  std::optional<Exit> outlived_;  ///< A leader whose group is still dying.
  Instant survivorsDeadline_;
  std::vector<std::string> heldBack_;
  std::unordered_set<std::string> heldBackNames_;
  std::vector<property::Setting> exports_;
  Service* queueHolder_ = nullptr;

  uint64_t lastNumber_ = 0;
  uint64_t lastStart_ = 0;
  uint64_t lastExec_ = 0;
  bool dataMounted_ = false;
  bool apexesLoaded_ = false;
};

/// Where a fault in init or in a critical service reboots to, unless the service names a target.
std::string fatalRebootTarget(const language::Dialect& dialect, const property::Store& properties);

}  // namespace rc::vm
