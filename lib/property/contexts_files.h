#pragma once

#include <functional>
#include <optional>

#include "property/contexts.h"
#include "property/generation.h"

namespace rc::property {

/// The text of a file of the device, or nothing.
using ContextsReader = std::function<std::optional<std::string>(const std::string& path)>;

/// The property_contexts files that a generation reads, in its order.
std::vector<ContextsFile> readContextsFiles(Generation generation, const ContextsReader& read);

}  // namespace rc::property
