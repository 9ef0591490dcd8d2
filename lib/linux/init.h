#pragma once

#include "linux/init_arguments.h"

namespace rc::os {

/// Boots the root that this process, which is PID 1, is in.
[[noreturn]] void runAsInit(InitArguments arguments);

}  // namespace rc::os
