#pragma once

#include "support/event_loop.h"
#include "ueventd/manager.h"

namespace rc::os {

/// The work of ueventd, at the level whose init does it.
class DeviceNodes {
 public:
  /// Everything must stay valid.
  DeviceNodes(const image::Image& image, const property::Store& properties, const Warn& warn)
      : image_(image),
        property_(ueventd::lookupIn(properties)),
        warn_(warn),
        config_(ueventd::loadConfig(image, property_, warn)) {}

  Expected<void> addRule(const language::Arguments& command) {
    return ueventd::addDeviceRule(config_, command, image_.environment.ids);
  }

  Expected<void> start(EventLoop& loop) {
    RC_TRY(assign(manager_, ueventd::Manager::start(config_, property_, warn_)));
    manager_->coldboot();
    return assign(readable_, loop.watch(manager_->fd(), [this] { manager_->receive(); }));
  }

 private:
  const image::Image& image_;
  ueventd::PropertyLookup property_;
  const Warn& warn_;
  ueventd::Config config_;
  std::unique_ptr<ueventd::Manager> manager_;
  EventLoop::Subscription readable_;
};

}  // namespace rc::os
