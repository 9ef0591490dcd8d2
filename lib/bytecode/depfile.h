#pragma once

#include <string>

#include "bytecode/sources.h"

namespace rc::bytecode {

/// A rule for make or ninja that rebuilds `target` when a source changes, appears or goes.
Expected<std::string> depfile(const std::string& target, const Sources& sources,
                              const image::Root& root);

}  // namespace rc::bytecode
