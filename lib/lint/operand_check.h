#pragma once

#include "language/checked_script.h"

namespace rc::lint {

/// Finds the commands that will fail when they run, as far as their words tell. A device does not
/// look until then. What AOSP's build check also refuses is an error, and the rest a warning.
void checkCommands(const SourceFile& file, std::span<const language::Instruction> commands,
                   const language::Environment& environment, Diagnostics& diagnostics);

/// Reports the names that a device resolves and AOSP's build check does not.
void checkAppNames(const SourceFile& file, std::span<const language::Instruction> instructions,
                   const language::Environment& environment, Diagnostics& diagnostics);

}  // namespace rc::lint
