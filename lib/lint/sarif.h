#pragma once

#include <string>

#include "support/diagnostic.h"

namespace rc::lint {

/// A SARIF 2.1.0 log of one run, with every rule's description, the fixes and fingerprints.
std::string renderSarif(const Diagnostics& findings);

}  // namespace rc::lint
