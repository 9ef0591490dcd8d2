#pragma once

#include "harness/process.h"
#include "harness/scratch.h"
#include "harness/test.h"
#include "harness/trace.h"

namespace rc::test {

/// Skips the test if this machine has no sandbox, or one with only a single user.
void requireSandbox();
void requireSandboxUsers();

/// An image to boot for real, in root/ of a scratch folder, with its /data in data/. It starts with
/// busybox, rcexec, and rcexec's getprop, setprop, start and stop in /system/bin.
class SandboxImage {
 public:
  explicit SandboxImage(std::string_view firstScript);

  /// `path` is the device's.
  void write(std::string_view path, std::string_view bytes, mode_t mode = 0644) const;
  void install(std::string_view path, const std::string& program) const;

  /// Has a root shell run `script` once the boot is through, and then ends the boot. What it prints
  /// is `output()`. It can call `await NAME VALUE`, and `poll COMMAND...` until that succeeds.
  void drive(std::string_view script) const;

  /// The command line that boots it, followed by `flags`.
  Strings command(const Strings& flags = {}) const;
  Finished boot(const Strings& flags = {}) const { return run(command(flags)); }
  /// Drives a boot that must succeed, and returns the lines that the script printed.
  Strings ask(std::string_view script, const Strings& flags = {}) const;

  Strings output() const;
  Trace trace() const { return Trace(scratch_.read("trace")); }
  const Scratch& scratch() const { return scratch_; }

 private:
  Scratch scratch_;
};

/// The host's id of the PID 1 of the sandbox that `rcexec` has started.
pid_t sandboxInit(const Process& rcexec);

}  // namespace rc::test
