#pragma once

#include <span>
#include <string>
#include <string_view>

#include "support/expected.h"

namespace rc {

/// Refuses outputs that would replace an input, a source file or each other. Empty names are not
/// given.
Expected<void> checkOutputs(std::span<const std::string> outputs,
                            std::span<const std::string> inputs);

/// Writes a file that the user has named, whole or not at all. It keeps its mode, and a link to it
/// stays a link. A device, a pipe or an open descriptor such as /dev/stdout is written in place.
Expected<void> writeOutput(const std::string& path, std::string_view bytes);

/// The same for a file that its reader may have open already, and which so cannot be replaced. Room
/// is reserved before it is touched, and it is removed if the writing fails all the same.
Expected<void> overwriteOutput(const std::string& path, std::string_view bytes);

/// Removes an output that is incomplete, if it is a file.
void discardOutput(const std::string& path);

}  // namespace rc
