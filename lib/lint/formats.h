#pragma once

#include <string>

#include "support/diagnostic_text.h"

namespace rc::lint {

enum class Format { Text, Json, Sarif, GitHub, GitLab };

std::string render(const Diagnostics& findings, Format format, Colour colour);

}  // namespace rc::lint
