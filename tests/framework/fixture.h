#pragma once

#include <functional>
#include <string>

#include "framework/layout.h"
#include "harness/process.h"
#include "harness/scratch.h"
#include "harness/test.h"

namespace rc::test {

/// A folder in which rczygote's programs run with no init.
struct BareRoot : Scratch {
  framework::Layout layout() const { return {path()}; }

  /// Copies build/plugins/libNAME.so to where any uid can load it, and returns its path.
  std::string plugin(const std::string& name) const;

  /// The command that runs `rczygote WORDS...` in this folder.
  Strings command(const Strings& words) const;
};

/// Skips the test unless it can change to any of Android's ids.
void needRoot();

/// Runs `body` in a child with `uid` as its uid and gid, and returns what `body` returns.
std::string asUser(uid_t uid, const std::function<std::string()>& body);

/// The value of a line of /proc/PID/status, with single spaces between its fields.
std::string statusField(pid_t pid, const std::string& key);

/// Waits for `piece` to appear in `text()`, and fails the test if it does not.
void awaitText(const std::function<std::string()>& text, const std::string& piece);

}  // namespace rc::test
