#pragma once

#include "support/expected.h"
#include "support/unique_fd.h"

namespace rc {

/// For writing.
Expected<UniqueFd> openKernelLog();

}  // namespace rc
