#pragma once

#include <string>
#include <vector>

#include "support/diagnostic.h"
#include "support/expected.h"

namespace rc::lint {

/// An identity for each finding that stays the same when lines move or are indented anew. It comes
/// from the rule, the file's path as seen from `folder`, the statement and its section's header.
std::vector<std::string> fingerprints(const Diagnostics& findings, const std::string& folder);

/// A host's path as seen from a folder.
std::string relativePath(const std::string& path, const std::string& folder);

/// Records the findings in a file, as accepted for now.
Expected<void> writeBaseline(const std::string& path, const Diagnostics& findings);

/// Removes the findings that a baseline file has, and says how many those were.
Expected<size_t> applyBaseline(const std::string& path, Diagnostics& findings);

}  // namespace rc::lint
