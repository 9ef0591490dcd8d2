#pragma once

#include <sys/types.h>

#include "cgroups/task_profiles.h"
#include "language/service_config.h"
#include "property/store.h"

namespace rc::cgroups {

/// Where Android's programs look for the list of hierarchies.
constexpr const char* kInfoDirectory = "/dev/cgroup_info";

/// A cgroup for each service, uid_N/pid_N as in Android, which its children cannot leave.
class ServiceGroups {
 public:
  /// Mounts the image's hierarchies. `properties` must stay valid.
  ServiceGroups(const image::Image& image, const property::Store& properties, const Warn& warn);

  /// For a new child of init: makes and enters its groups, and applies its limits and profiles.
  /// It must still have init's umask of 0.
  void enter(const language::ProcessConfig& process, const Warn& warn) const;

  // For init.
  void track(pid_t leader, std::string_view service, const language::ProcessConfig& process);
  void signal(pid_t leader, int number);
  /// Whether any process of its group has yet to end.
  bool isPopulated(pid_t leader) const;
  /// To be called for every process that has been reaped. Removes the groups that are now empty.
  void reaped(pid_t pid);

 private:
  struct Group {
    std::string path;        ///< Empty if there is no hierarchy for it.
    std::string memoryPath;  ///< Empty unless memory is a hierarchy of its own.
    bool isZygotes = false;
    bool killed = false;
  };

  Group groupOf(const language::ProcessConfig& process, std::string_view pid) const;
  Expected<void> join(const std::string& path) const;
  Expected<void> limitMemory(const language::MemoryLimits& limits, const Group& group) const;
  void signalMembers(const Group& group, pid_t leader, int number) const;
  bool remove(const Group& group) const;
  void removeEmptyGroups() const;

  const property::Store& properties_;
  Release release_;
  Hierarchies hierarchies_;
  TaskProfiles profiles_;
  std::string root_;        ///< Empty if there is no hierarchy for them.
  std::string memoryRoot_;  ///< Empty unless memory is a hierarchy of its own.
  bool isUnified_ = false;  ///< Of `root_`.
  std::map<pid_t, Group> running_;
  std::vector<Group> leaderless_;
};

}  // namespace rc::cgroups
