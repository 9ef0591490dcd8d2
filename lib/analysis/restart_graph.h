#pragma once

#include "analysis/run.h"

namespace rc::analysis {

/// When `from` restarts, its onrestart line does something to `to`.
struct RestartEdge {
  std::string from;
  std::string to;
  const Command* command;
  bool taken;  ///< The line ran in this run.
};

/// Among the definitions that init ended up with. A class stands for each of its members that ran.
std::vector<RestartEdge> restartGraphOf(const Run& run);

}  // namespace rc::analysis
