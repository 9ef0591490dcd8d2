#pragma once

#include "cgroups/service_groups.h"
#include "linux/habitat.h"
#include "linux/log.h"
#include "vm/platform.h"
#include "vm/process_rules.h"

namespace rc::os {

/// An open socket or file for a service, and the variable that tells it the number.
struct Handover {
  std::string variable;
  UniqueFd fd;
  std::string suffix;  ///< Follows the number.
};

/// Where in the device a service runs.
struct Placement {
  std::string context;  ///< Empty without a policy.
  int mountNamespace;   ///< -1 for init's.
  const cgroups::ServiceGroups* groups;
};

/// Turns a child of init into the service. If a step fails, it logs which and aborts.
[[noreturn]] void becomeService(const vm::Launch& launch, std::span<const Handover> handovers,
                                const Placement& placement, vm::ProcessRules rules, Habitat habitat,
                                const Log& log);

}  // namespace rc::os
