#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "lint/project.h"

namespace rc::lint {

struct Settings {
  std::optional<int> api;  ///< It overrules the configuration, which overrules the files.
  bool pedantic = false;   ///< Notes are wanted too.
};

/// The findings of a run, with the projects that they point into.
struct Analysis {
  std::vector<std::unique_ptr<Project>> projects;
  Diagnostics findings;  ///< Sorted.
  /// For each folder, what it was taken for and which level was used.
  std::vector<std::string> summaries;
};

/// Where a subject's level is not certain, reports only what holds at the oldest and the newest
/// that it may be. Where a later level is asked for, says which findings are new at that level.
Expected<Analysis> analyse(std::span<const Subject> subjects, const Settings& settings,
                           const Overlay& overlay = {});

}  // namespace rc::lint
