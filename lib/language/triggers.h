#pragma once

#include <vector>

#include "language/checked_script.h"

namespace rc::language {

struct Triggers {
  std::vector<std::string_view> events;  ///< Only API 23 allows several, and any of them fires.
  std::vector<Condition> conditions;
};

/// Reads an `on` line.
Expected<Triggers, Fault> readTriggers(const syntax::Section& action, const Dialect& dialect);

}  // namespace rc::language
