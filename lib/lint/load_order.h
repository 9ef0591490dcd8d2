#pragma once

#include <vector>

#include "lint/device.h"
#include "lint/script.h"

namespace rc::lint {

/// Works out which devices load each script, and sorts the scripts as init reads them. Those that
/// are not surely loaded come last.
void sortByLoadOrder(std::vector<Script>& scripts, const Subject& subject, const Device& device);

/// The script that init reads first, if the subject has it.
const image::InstalledFile* firstScriptOf(const Device& device);

/// The canonical path that an import names, if the properties that it needs are known.
std::optional<std::string> resolveImport(std::string_view word, const Device& device);

}  // namespace rc::lint
