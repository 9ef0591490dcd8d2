#pragma once

#include "lint/project.h"

namespace rc::lint {

/// Vendors add keywords, flags and users to their init. This drops the findings about those that
/// the configuration lists. In released firmware, it also makes notes of those that look like such
/// additions rather than like mistakes.
void allowForForks(const Project& project, Diagnostics& findings);

}  // namespace rc::lint
