#pragma once

#include <string>

namespace rc::vm {

/// How a run ended.
struct Outcome {
  enum class Kind {
    Reached,  ///< The property that was waited for got its value.
    Settled,  ///< Nothing is left to happen, which only a simulation can know.
    PowerOff,
    Reboot,
    TimedOut,
    Stuck,  ///< A hang or a trigger loop.
  };

  Kind kind;
  /// Whether init ended the boot because something went wrong.
  bool fatal = false;
  std::string target;
  std::string reason;

  bool succeeded() const { return !fatal && kind != Kind::TimedOut && kind != Kind::Stuck; }
};

/// One or more lines for the person who started the run.
std::string describe(const Outcome& outcome);

}  // namespace rc::vm
