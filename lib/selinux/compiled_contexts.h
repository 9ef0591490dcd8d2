#pragma once

#include "support/expected.h"

namespace rc::selinux {

/// The lines that Android 7's file_contexts.bin was compiled from. libselinux refuses that file, as
/// its expressions were compiled by another PCRE.
Expected<std::string> decompileContexts(std::string_view bytes);

}  // namespace rc::selinux
