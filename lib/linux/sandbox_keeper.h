#pragma once

#include <sys/types.h>

#include "linux/signals.h"

namespace rc::os {

/// Stays outside a sandbox, passing init's output on and the user's signals in.
class SandboxKeeper {
 public:
  /// A pipe from init, and where its content goes. The destination may be closed if nothing comes.
  struct Output {
    UniqueFd source;
    UniqueFd destination;
  };

  SandboxKeeper(pid_t init, const Signals& signals) : init_(init), signals_(signals) {}
  SandboxKeeper(const SandboxKeeper&) = delete;
  SandboxKeeper& operator=(const SandboxKeeper&) = delete;
  /// Kills an init that is still there, and with it every process of its namespace.
  ~SandboxKeeper();

  /// Returns when init has ended, and says whether with success.
  Expected<bool> keep(Output logOutput, Output traceOutput);

 private:
  void forward(int signal);

  pid_t init_;
  const Signals& signals_;
  bool interrupted_ = false;
};

}  // namespace rc::os
