#pragma once

#include <functional>
#include <string>

#include "framework/app.h"
#include "framework/runtime.h"

namespace rc::framework {

struct ZygoteOptions {
  std::string name;
  std::string spareName;  ///< Of a child that was forked ahead of its request.
  std::string socketName;
  std::string abiList;
  bool lazyPreload = false;

  /// If set, zygote's first child runs it, and zygote dies with that child.
  Main systemServer;

  /// Finds what a request's entry point names. It is called in the child, once that is specialised.
  std::function<Expected<Main>(const std::string& entry, const std::string& name, const Words&)>
      loadEntry;
};

/// Preloads, then forks a child for each request on init's socket. Returns only if it fails.
Expected<void> runZygote(Runtime& runtime, const ZygoteOptions& options);

}  // namespace rc::framework
