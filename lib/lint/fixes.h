#pragma once

#include <map>
#include <string>

#include "lint/engine.h"

namespace rc::lint {

/// Whether --fix applies the finding's suggestion.
bool hasSafeFix(const Diagnostic& finding);

struct FixedFile {
  std::string before;
  std::string after;
};

/// By path, the files that the safe fixes change, fixed until no safe fix is left. A line that init
/// already reads as it is meant is left alone if its fix would bring up a new finding.
Expected<std::map<std::string, FixedFile>> planFixes(std::span<const Subject> subjects,
                                                     const Settings& settings, Overlay overlay);

/// Replaces a file's content in one step. It keeps its mode, and a link to it stays a link.
Expected<void> writeFixed(const std::string& path, const FixedFile& file);

}  // namespace rc::lint
