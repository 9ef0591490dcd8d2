#pragma once

#include <functional>

#include "lint/project.h"
#include "lint/rule.h"

namespace rc::lint {

/// Removes the findings that `# rclint: disable=RULE` comments cover, and adds one for each such
/// comment that covers none although its rule `wasRun`.
void applySuppressions(const Project& project, Diagnostics& findings,
                       const std::function<bool(const Rule&)>& wasRun);

}  // namespace rc::lint
