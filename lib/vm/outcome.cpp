#include "vm/outcome.h"

#include "support/text.h"

namespace rc::vm {

std::string describe(const Outcome& outcome) {
  switch (outcome.kind) {
    case Outcome::Kind::Reached: return cat("reached ", printable(outcome.reason));
    case Outcome::Kind::Settled: return "nothing is left to happen";
    case Outcome::Kind::PowerOff: return cat("powered off: ", printable(outcome.reason));
    case Outcome::Kind::Reboot:
      return cat("rebooted", outcome.target.empty() ? "" : " to " + quote(outcome.target), ": ",
                 printable(outcome.reason));
    case Outcome::Kind::TimedOut: return cat("timed out: ", outcome.reason);
    case Outcome::Kind::Stuck: break;
  }
  return outcome.reason;
}

}  // namespace rc::vm
