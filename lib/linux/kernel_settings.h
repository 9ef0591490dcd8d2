#pragma once

#include <optional>
#include <vector>

#include "language/dialect.h"
#include "property/rules.h"
#include "support/warn.h"

/// What the kernel tells init, in a folder such as /proc.
namespace rc::os {

/// The API level that the command line or bootconfig states.
std::optional<int> statedLevel(const std::string& proc, const Warn& warn);

/// The properties that init makes of it. `arguments` are init's own androidboot.NAME=VALUE.
std::vector<property::Setting> kernelSettings(const language::Dialect& dialect,
                                              const std::vector<std::string>& arguments,
                                              const std::string& proc);

}  // namespace rc::os
