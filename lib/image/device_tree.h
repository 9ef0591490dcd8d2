#pragma once

#include <string>
#include <vector>

#include "image/tree_level.h"

namespace rc::image {

/// A device's sources: what they install where, as far as that can be told without a build.
struct DeviceTree {
  /// A source file, or a pattern of them, with the file or the folder (ending in /) that it
  /// becomes.
  struct Mapping {
    std::string source;
    std::string destination;
  };

  /// The folders form one device. `mappings` overrule the makefiles.
  static Expected<DeviceTree> read(const std::vector<std::string>& folders,
                                   const std::vector<Mapping>& mappings = {});

  /// Whether the makefiles include one that is in `folder`.
  bool buildsOn(const std::string& folder) const;

  Inventory inventory;  ///< Every .rc file is in it, with a device's path or without.
  BuildRules rules;
  Levels levels;
};

/// Whether a host's path matches a shell pattern, or lies in a folder that does.
bool matchesPattern(std::string_view path, const std::string& pattern);

/// Absolute, and without `.` or `..`.
std::string absolutePath(std::string_view path);

}  // namespace rc::image
