#pragma once

#include "sim/temporary_folder.h"

namespace rc::sim {

/// Copies a folder of a git checkout, as it was in some commit, into `into`, and returns the copy's
/// path. The checkout and its index are left alone.
Expected<std::string> exportRevision(const std::string& folder, const std::string& revision,
                                     const TemporaryFolder& into);

}  // namespace rc::sim
