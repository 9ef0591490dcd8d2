#pragma once

#include <chrono>
#include <map>
#include <memory>
#include <optional>
#include <vector>

#include "lint/project.h"

namespace rc::lint {

struct Settings {
  std::optional<int> api;    ///< It overrules the configuration, which overrules the files.
  bool pedantic = false;     ///< Notes are wanted too.
  size_t threads = 1;        ///< The findings are the same with any number.
  bool timed = false;        ///< `Analysis::times` is wanted.
  bool unsupported = false;  ///< What rcexec lacks is wanted, in place of mistakes.
};

/// The findings of a run, with the projects that they point into.
struct Analysis {
  std::vector<std::unique_ptr<Project>> projects;
  Diagnostics findings;  ///< Sorted.
  /// For each folder, what it was taken for and which level was used.
  std::vector<std::string> summaries;
  /// The CPU time that each rule has taken, by its name.
  std::map<std::string_view, std::chrono::nanoseconds> times;
};

/// Where a subject's level is not certain, reports only what holds at the oldest and the newest
/// that it may be. Where a later level is asked for, says which findings are new at that level.
Expected<Analysis> analyse(std::span<const Subject> subjects, const Settings& settings,
                           const Overlay& overlay = {});

}  // namespace rc::lint
