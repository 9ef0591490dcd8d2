#pragma once

#include "image/root.h"

namespace rc::vm {

/// Whether an entry of /apex is an APEX under its own name, and not one version of it.
bool isActiveApex(const DirectoryEntry& entry);

/// The scripts of the APEXes, in the order of loading. Of NAME.rc and each NAME.NNrc, it takes the
/// one for the highest level up to `api`.
std::vector<std::string> apexScripts(const image::Root& root, int api);

}  // namespace rc::vm
