#pragma once

#include "framework/layout.h"
#include "framework/server/packages.h"
#include "framework/zygote/client.h"

namespace rc::framework {

/// Starts apps through whichever zygote has their ABI.
class AppLauncher {
 public:
  explicit AppLauncher(const Layout& layout) : layout_(layout) {}

  Expected<pid_t> launch(const Package& package);

 private:
  Expected<ZygoteClient> zygoteFor(const std::string& abi);

  const Layout& layout_;

  /// Init starts the secondary zygote after the primary, so it is waited for, but only once.
  Duration secondaryPatience_ = std::chrono::seconds(20);
};

}  // namespace rc::framework
