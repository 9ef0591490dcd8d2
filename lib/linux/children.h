#pragma once

#include <set>
#include <unordered_map>

#include "linux/child.h"
#include "linux/device.h"
#include "property/shared_areas.h"
#include "vm/journal.h"

namespace rc::os {

/// Init's child processes, from fork to wait.
class Children {
 public:
  Children(Habitat habitat, vm::ProcessRules rules, const property::Workspace& workspace,
           Device& device, vm::Journal& journal, const Log& log);

  Expected<vm::Pid> spawn(const vm::Launch& launch);

  /// To be called on SIGCHLD, which names one child however many have ended.
  void expectExits(pid_t sender) {
    mayHaveExits_ = true;
    signalledBy_ = sender;
  }
  std::optional<vm::Exit> nextExit();

 private:
  Expected<std::vector<Handover>> openHandovers(const vm::Launch& launch,
                                                const std::string& context);
  void warnOfIgnoredOptions(const vm::Launch& launch);

  Habitat habitat_;
  vm::ProcessRules rules_;
  const property::Workspace& workspace_;
  Device& device_;
  vm::Journal& journal_;
  const Log& log_;
  /// Opened at the start, since later the kernel hides its addresses from whoever opens it.
  UniqueFd kallsyms_;

  std::unordered_map<pid_t, std::vector<std::string>> socketPaths_;
  /// At old levels a service's next process may start before the last has ended.
  std::unordered_map<std::string, pid_t> socketOwners_;
  std::set<std::string, std::less<>> warned_;
  bool mayHaveExits_ = true;
  pid_t signalledBy_ = 0;
  pid_t zombie_ = 0;
};

}  // namespace rc::os
