#pragma once

#include "lint/fixes.h"

namespace rc::lint {

/// The change as `patch -p0` takes it.
std::string unifiedDiff(const std::string& path, const FixedFile& file);

}  // namespace rc::lint
