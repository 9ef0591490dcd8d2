#pragma once

#include <deque>
#include <functional>

#include "vm/interpreter.h"
#include "vm/outcome.h"
#include "vm/run_options.h"
#include "vm/shutdown.h"

namespace rc::vm {

/// Init's main loop. It makes no system call: the platform runs it on a kernel or in a simulation.
class Machine final : private Supervisor::Owner {
 public:
  using Reply = std::function<void(property::Status)>;

  Machine(const Boot& boot, Platform& platform, Journal& journal, RunOptions options);

  Outcome run();

  // What the platform may tell the machine while it is idle.

  /// A set by another process, whose right to it has been checked. `reply` is called exactly once:
  /// for a ctl.* message, after it has been carried out.
  void request(property::Setting setting, Reply reply);
  void requestShutdown(const std::string& command) { requestShutdown(command, false); }
  void pressKeys(const std::set<int>& keys);
  /// Ends the run, unless something else already has.
  void finish(Outcome outcome);

  const property::Store& properties() const { return properties_.store(); }
  const Supervisor& supervisor() const { return supervisor_; }
  const Interpreter& interpreter() const { return interpreter_; }
  const RunOptions& options() const { return options_; }
  size_t queueLength() const { return queue_.size(); }
  bool isQueueHeld() const {
    return interpreter_.propertyWait() || interpreter_.errandPlace() || supervisor_.queueHolder();
  }
  /// Whether the machine will do nothing more unless the world does something first.
  bool isAtRest() const { return wake_ == kNever; }
  bool isShuttingDown() const { return goal_.has_value(); }

 private:
  struct Control {
    property::Setting message;
    Reply reply;
  };
  /// The onrestart commands that are still to run. They come before anything else.
  struct Restart {
    std::string service;
    bytecode::Unit unit;
    bytecode::View<bytecode::format::Instruction> rest;
    EventId cause;
  };

  void queueBootEvents();
  void awaitColdboot();
  void confirmLevel(std::string_view declared);
  /// Does a little work, and returns when there will be more.
  Instant step();
  std::optional<Instant> finishUrgentWork();
  void beginRestart(const Service& service);
  void runNext();
  void runBuiltin(Builtin builtin);

  void propertyChanged(const property::Setting& change);
  void handleControl();
  Expected<void> carryOut(const property::Setting& setting);

  void requestShutdown(const std::string& command, bool fatal);
  void beginShutdown();
  void rebootOnFailure(const std::string& command) override { requestShutdown(command, true); }
  void rebootAtOnce(std::string target, std::string reason) override;

  const image::Image& image_;
  const language::Dialect& dialect_;
  std::optional<image::LevelRange> expectedLevels_;
  Platform& platform_;
  Journal& journal_;
  RunOptions options_;

  Properties properties_;
  ActionQueue queue_;
  Supervisor supervisor_;
  Interpreter interpreter_;

  Instant wake_;
  bool triggersEnabled_ = false;
  std::optional<Restart> restart_;
  size_t restartsInARow_ = 0;
  std::deque<Control> controls_;
  /// The answer to a ctl.* message whose victim may not be dead yet.
  std::function<void()> pendingReply_;

  std::optional<Outcome> goal_;  ///< The shutdown or reboot that has been asked for.
  EventId goalCause_ = EventId::None;
  std::optional<Instant> shutdownActionsDeadline_;  ///< Set once the shutdown has begun.
  std::optional<ServiceShutdown> serviceShutdown_;
  std::optional<Outcome> outcome_;
};

}  // namespace rc::vm
