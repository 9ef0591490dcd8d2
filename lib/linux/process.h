#pragma once

#include <string>
#include <vector>

#include "language/service_config.h"
#include "support/expected.h"

/// Changes to the calling process.
namespace rc::os {

/// Closes every descriptor above the standard three that is not in `kept`.
void closeAllExcept(std::vector<int> kept);

Expected<void> setResourceLimit(const language::ResourceLimit& limit);
Expected<void> setIoPriority(const language::IoPriority& priority);

/// fork(2), with the child in new namespaces.
pid_t forkInto(int namespaces);

/// Returns only if it fails.
Failure execute(const std::vector<std::string>& command,
                const std::vector<std::string>& environment);

}  // namespace rc::os
