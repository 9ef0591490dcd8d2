#pragma once

#include <memory>

#include "bytecode/linker.h"
#include "vm/events.h"

namespace rc::vm {

/// A service as it runs, or the process of an `exec`. Only the Supervisor changes it.
struct Service {
  /// What an `exec` has in place of a definition.
  struct Temporary {
    std::vector<std::string> command;
    language::ServiceConfig config;
  };

  const language::ServiceConfig& config() const {
    return definition ? definition->config : temporary->config;
  }
  bool isRunning() const { return pid.has_value(); }

  std::string name;
  const bytecode::LinkedService* definition = nullptr;
  std::unique_ptr<Temporary> temporary;
  uint64_t number = 0;  ///< In order of definition, which breaks ties between timers.

  // What is wanted of it. These are Android's flags, and mix as those do.
  bool disabled = false;
  bool disabledByScript = false;  ///< Until `enable`; class_reset goes back to this.
  bool passedOver = false;        ///< A class_start found it disabled.
  bool reset = false;             ///< Stopped, but its class may start it again.
  bool restartRequested = false;  ///< Its next exit is wanted, and no crash.
  bool restarting = false;        ///< Waiting for its restart period to pass.
  bool oneshot = false;
  bool sigstop = false;
  bool holdsQueue = false;

  std::vector<std::string> extraArguments;  ///< Only while `startWith` starts it.

  std::optional<Pid> pid;
  Instant startedAt;
  uint64_t startOrder = 0;
  bool timedOut = false;
  bool lastExitSucceeded = false;

  /// Set while init waits for it to die: when to send SIGKILL, or else when to stop waiting.
  std::optional<Instant> killDeadline;
  bool killPending = false;  ///< It has had only SIGTERM so far.
  Instant timer = kNever;    ///< Its next restart or timeout.

  Instant crashWindowStart;
  int crashes = 0;

  std::optional<bool> startedAfterApexes;  ///< As of its first start.
  bool startedAfterData = false;
  bool wasResetAfterData = false;

  /// What its next exit or automatic restart will be put down to.
  EventId cause = EventId::None;
};

}  // namespace rc::vm
