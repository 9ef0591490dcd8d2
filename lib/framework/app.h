#pragma once

#include <functional>
#include <string>

#include "framework/runtime.h"
#include "framework/words.h"

namespace rc::framework {

/// All that is left for a process to do. It returns the exit status.
using Main = std::function<int()>;

/// Finds the function that `entry` names, as LIBRARY or LIBRARY:SYMBOL. It will get `name` as its
/// argv[0], then `arguments`. Keep the result until the process ends: it owns the app's RcHost.
Expected<Main> loadApp(Runtime& runtime, const std::string& entry, const std::string& name,
                       const Words& arguments);

}  // namespace rc::framework
