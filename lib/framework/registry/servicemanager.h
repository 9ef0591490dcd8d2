#pragma once

#include "framework/runtime.h"

namespace rc::framework {

/// Keeps the registry of services. Returns only if it fails.
Expected<void> runServiceManager(Runtime& runtime);

}  // namespace rc::framework
