#pragma once

#include <string>
#include <string_view>

#include "support/expected.h"

namespace rc {

/// Writes a file that the user has named, whole or not at all. A link to it stays a link. A device,
/// a pipe or an open descriptor such as /dev/stdout is written in place.
Expected<void> writeOutput(const std::string& path, std::string_view bytes);

}  // namespace rc
