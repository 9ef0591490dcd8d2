#pragma once

#include "language/dialect.h"
#include "language/keywords.h"
#include "language/operands.h"
#include "linux/habitat.h"

namespace rc::os {

/// Carries out a file command if the level has other rules for it than today's init.
std::optional<Expected<void>> performByOldRules(language::Op op,
                                                const language::Arguments& arguments,
                                                const language::Dialect& dialect, Habitat habitat);

}  // namespace rc::os
