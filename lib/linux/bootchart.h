#pragma once

#include <sys/types.h>

#include <string_view>

#include "support/expected.h"

namespace rc::os {

/// Samples /proc into /data/bootchart, in the files that pybootchartgui reads.
class Bootchart {
 public:
  Bootchart() = default;
  Bootchart(const Bootchart&) = delete;
  Bootchart& operator=(const Bootchart&) = delete;
  ~Bootchart() { stop(); }

  /// Does nothing unless that directory holds `enabled`, or `start` with a number of seconds.
  Expected<void> start(std::string_view fingerprint);
  void stop();
  void reaped(pid_t pid) {
    if (pid == sampler_) sampler_ = 0;
  }

 private:
  pid_t sampler_ = 0;
};

}  // namespace rc::os
