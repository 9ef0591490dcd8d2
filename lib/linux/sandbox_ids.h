#pragma once

#include <sys/types.h>

#include <string>
#include <vector>

#include "support/expected.h"

namespace rc::os {

/// Which of the host's ids a sandbox's ids are. The host's root is never among them.
class SandboxIds {
 public:
  struct Extent {
    uint32_t inside;
    uint32_t outside;
    uint32_t count;
  };
  using Map = std::vector<Extent>;

  /// Root uses a range that belongs to nobody. Anyone else becomes the sandbox's root, with their
  /// subordinate ids as the other users if they have some.
  static Expected<SandboxIds> choose();

  bool hasMany() const { return users_.size() > 1 || users_.front().count > 1; }
  uid_t rootUser() const { return users_.front().outside; }
  bool hasUser(uid_t host) const { return host - rootUser() < users_.front().count; }
  gid_t rootGroup() const { return groups_.front().outside; }

  /// Gives the new user namespace of `process` these ids.
  Expected<void> apply(pid_t process) const;

  /// From within that namespace, gives a namespace nested in it the same ids.
  Expected<void> applyNested(pid_t process) const;

 private:
  SandboxIds(Map users, Map groups, bool needsHelpers)
      : users_(std::move(users)), groups_(std::move(groups)), needsHelpers_(needsHelpers) {}

  Map users_;
  Map groups_;
  bool needsHelpers_;  ///< newuidmap and newgidmap
};

}  // namespace rc::os
