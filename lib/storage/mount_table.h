#pragma once

#include <span>
#include <string>
#include <vector>

#include "property/rules.h"

namespace rc::storage {

struct Mount {
  std::string source;
  std::string point;
  std::string type;
  bool writable = false;
};

/// As /proc lists them: each after the one that it lies on.
std::vector<Mount> mountTable();

bool isMounted(std::string_view point);

/// The dev.mnt.* properties, by which scripts find a mount's disk in /sys. `root` goes before the
/// paths that are read.
std::vector<property::Setting> describeMounts(std::span<const Mount> mounts, int api,
                                              const std::string& root = "");

}  // namespace rc::storage
