#pragma once

#include "language/dialect.h"
#include "linux/init_arguments.h"
#include "support/warn.h"

namespace rc::os {

/// What comes before the scripts on a machine: the first stage's mounts, and the SELinux policy.
/// After either, init executes itself anew, so this returns only once nothing is left of them.
/// Nothing else runs yet, so it may wait for a program.
Expected<void> passEarlyStages(const InitArguments& arguments, const language::Dialect& dialect,
                               const Warn& warn);

}  // namespace rc::os
