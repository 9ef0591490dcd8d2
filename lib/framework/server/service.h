#pragma once

#include <initrc/plugin.h>

#include <functional>
#include <memory>

#include "framework/runtime.h"
#include "framework/server/packages.h"
#include "framework/server/pulse.h"

namespace rc::framework {

/// One of system_server's services. It is only ever called on the main thread.
class SystemService {
 public:
  SystemService() = default;
  SystemService(const SystemService&) = delete;
  SystemService& operator=(const SystemService&) = delete;
  virtual ~SystemService() = default;

  virtual Expected<void> start() { return {}; }
  virtual Expected<void> enterPhase(RcPhase /*phase*/) { return {}; }

  /// Whether it is published, once started.
  virtual bool takesCalls() const { return true; }
  virtual Expected<Words> call(const Credentials& /*caller*/, const Words& /*request*/) {
    return fail("this service takes no calls");
  }
};

/// What the built-in services share.
struct ServiceContext {
  Runtime& runtime;
  EventLoop& loop;
  Pulse pulse;
  std::vector<Package> packages;  ///< Filled by the package service when it starts.

  /// Takes every service to the last phase.
  std::function<void()> finishBoot;
};

std::unique_ptr<SystemService> makeActivityService(ServiceContext& context);
std::unique_ptr<SystemService> makePackageService(ServiceContext& context);
std::unique_ptr<SystemService> makePowerService(ServiceContext& context);
std::unique_ptr<SystemService> makeWatchdog(ServiceContext& context);

/// The service that a shared library defines through <initrc/plugin.h>. `start` loads it.
std::unique_ptr<SystemService> makePluginService(Runtime& runtime, const std::string& name,
                                                 const std::string& library);

}  // namespace rc::framework
