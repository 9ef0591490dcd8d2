#pragma once

#include "cgroups/hierarchies.h"
#include "support/string_map.h"

namespace rc::cgroups {

/// The profiles of an image's task_profiles.json files.
class TaskProfiles {
 public:
  struct Action {
    std::string name;
    StringMap<std::string> parameters;

    std::string operator[](std::string_view key) const {
      const auto found = parameters.find(key);
      return found == parameters.end() ? "" : found->second;
    }
  };

  static TaskProfiles read(const image::Root& root, std::string_view firstApi, const Warn& warn);

  /// The actions of a profile, or of all that an aggregate holds.
  Expected<std::vector<Action>> actionsOf(const std::string& name) const;

  /// Fails for an action that `apply` cannot carry out on any device.
  static Expected<void> checkSupport(const Action& action);

  /// Applies a profile to the calling process, which is going to run as `user`.
  void apply(const std::string& name, language::Id user, const Hierarchies& hierarchies,
             const Warn& warn) const;

 private:
  struct Attribute {
    std::string controller;
    std::string file;
    std::string unifiedFile;
  };
  struct Profile {
    std::vector<Action> actions;
    std::vector<std::string> members;
  };

  /// Carries out the actions for one process.
  struct Performer;

  StringMap<Attribute> attributes_;
  StringMap<Profile> profiles_;
};

}  // namespace rc::cgroups
