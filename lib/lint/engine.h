#pragma once

#include "lint/project.h"

namespace rc::lint {

/// Everything that is wrong with a project, in no particular order. It points into the project.
Diagnostics lint(const Project& project);

}  // namespace rc::lint
