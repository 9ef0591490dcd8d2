#pragma once

#include <string>

#include "harness/sandbox.h"

namespace rc::test {

struct Boot {
  int status;
  std::string out;  ///< What the script printed.
  std::string log;  ///< Init's, with that of the framework.

  /// The trace, as "spawn zygote", "exit zygote 9", "restart media", "name=value", "reboot target".
  Strings events;

  /// The events that are among `wanted`, in the order that they came.
  Strings only(const Strings& wanted) const;

  /// The lines of the log that begin with `start`, without it.
  Strings logged(const std::string& start) const;
};

/// A copy of the demo image, with the test's plug-ins, to change and then boot in the sandbox.
class Device {
 public:
  /// Skips the test if there can be no sandbox with all of Android's ids.
  Device();

  void write(const std::string& path, const std::string& text) const;
  void append(const std::string& path, const std::string& text) const;
  void remove(const std::string& path) const;

  /// Runs `script` as root while the framework boots, after the functions of driver.sh. The events
  /// end when the script does, or with a reboot.
  Boot boot(const std::string& script, const Strings& properties = {}) const;

 private:
  SandboxImage image_{""};
};

}  // namespace rc::test
