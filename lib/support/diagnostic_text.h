#pragma once

#include <string>

#include "support/diagnostic.h"

namespace rc {

enum class Colour { Off, On };

/// On if `fd` is a terminal that shows colours and NO_COLOR is not set.
Colour colourFor(int fd);

/// The diagnostic as clang would show it: place, message, source line, caret range and notes.
std::string renderText(const Diagnostic& diagnostic, Colour colour);
std::string renderText(const Diagnostics& diagnostics, Colour colour);

}  // namespace rc
