#pragma once

#include <string>

#include "linux/init_arguments.h"
#include "support/expected.h"

namespace rc::os {

struct SandboxPlan {
  std::string root;     ///< The image's folder.
  std::string data;     ///< The folder for /data. If empty, /data is in memory.
  std::string program;  ///< The bytes of a .rcb to run instead of the image's scripts.
  /// Its `trace` is a path of the host.
  InitArguments init;
};

/// Boots an image as PID 1 of new namespaces, and says whether the boot ended as was asked.
/// docs/sandbox.md says what confines it. A failure means that nothing of the image has run.
Expected<bool> runSandbox(SandboxPlan plan);

}  // namespace rc::os
