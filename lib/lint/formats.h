#pragma once

#include <string>

#include "support/diagnostic_text.h"

namespace rc::lint {

enum class Format { Text, Json };

std::string render(const Diagnostics& diagnostics, Format format, Colour colour);

}  // namespace rc::lint
