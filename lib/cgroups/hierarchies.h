#pragma once

#include <map>

#include "cgroups/release.h"
#include "support/warn.h"

namespace rc::cgroups {

/// The name under which the root of the version 2 hierarchy goes.
constexpr std::string_view kUnified = "cgroup2";

struct Controller {
  int version;
  std::string path;
  uint32_t mode = 0755;
  language::Id user = language::Id::Invalid;
  language::Id group = language::Id::Invalid;
  bool optional = false;
  bool needsActivation = false;
  uint32_t activationDepth = UINT32_MAX;  ///< Groups this far below its root get it, and no others.
  bool mounted = false;
};

/// The controllers of an image's cgroups.json files.
class Hierarchies {
 public:
  static Hierarchies read(const image::Image& image, std::string_view firstApi, const Warn& warn);

  /// Mounts them all. An image that names none gets a unified hierarchy, for its services' groups.
  void mount(const Warn& warn);

  /// Makes a group in the unified hierarchy that belongs to the owner of its root, files and all.
  Expected<void> makeUnifiedGroup(const std::string& path) const;
  /// Gives the groups below one of those the controllers that they are to have.
  Expected<void> activateBelow(const std::string& path) const;

  /// Null unless it is mounted.
  const Controller* find(std::string_view name) const;
  const std::map<std::string, Controller, std::less<>>& all() const { return controllers_; }

  /// The content of cgroup.rc, from which Android's libprocessgroup learns of them.
  std::string describe(Release::Records records = Release::Records::Plain) const;

 private:
  std::map<std::string, Controller, std::less<>> controllers_;
};

}  // namespace rc::cgroups
