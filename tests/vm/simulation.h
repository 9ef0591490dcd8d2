#pragma once

#include <map>

#include "harness/scratch.h"
#include "harness/test.h"
#include "harness/trace.h"
#include "vm/events.h"
#include "vm/outcome.h"
#include "vm/run_options.h"

namespace rc::test {

/// How a service's runs end, for as many as are listed. Later ones are left alone.
struct Fate {
  vm::Termination how;
  std::chrono::seconds after;
  int runs;
};

struct Simulated {
  vm::Outcome outcome;
  Trace trace;
};

/// A boot on virtual time, of one script with whatever else is written to `files`.
struct Simulation {
  Simulated run() const;

  std::string script;
  int api = 35;
  std::map<std::string, Fate> fates;
  vm::RunOptions options;
  std::map<std::string, std::string> files;
  std::string program;  ///< The bytes of a .rcb to run instead.
};

inline Fate crashes(int runs, int afterSeconds = 1) {
  return {vm::Termination::killed(11), std::chrono::seconds(afterSeconds), runs};
}

}  // namespace rc::test
