#pragma once

#include <mutex>
#include <string>

#include "support/event_loop.h"

namespace rc::framework {

/// When system_server's main thread last made progress, and at what. Any thread may read it.
class Pulse {
 public:
  struct Beat {
    Instant when;
    std::string doing;
  };

  void beat(std::string doing = "the main loop") {
    const std::scoped_lock lock(mutex_);
    last_ = {EventLoop::now(), std::move(doing)};
  }

  /// Runs `work`, which is blamed as `doing` if it never returns.
  auto during(std::string doing, const auto& work) {
    beat(std::move(doing));
    auto result = work();
    beat();
    return result;
  }

  Beat last() const {
    const std::scoped_lock lock(mutex_);
    return last_;
  }

 private:
  mutable std::mutex mutex_;
  Beat last_{EventLoop::now(), "the main loop"};
};

}  // namespace rc::framework
