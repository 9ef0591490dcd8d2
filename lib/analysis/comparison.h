#pragma once

#include "analysis/run.h"

namespace rc::analysis {

/// How one boot differs from another, or nothing if it does not. Commands are compared by their
/// expanded words, so that a line which has only moved in its file is no change.
std::string compare(const Run& before, const Run& after);

}  // namespace rc::analysis
