#pragma once

#include "harness/process.h"
#include "harness/scratch.h"
#include "harness/test.h"

namespace rc::test {

/// Skips the test without QEMU, or without that kernel in the build folder.
void requireQemu(const std::string& kernel = "kernel");

/// An image that a real kernel boots, with rcexec as its PID 1.
class Guest {
 public:
  explicit Guest(std::string_view script);

  /// `path` is the device's.
  void write(std::string_view path, std::string_view bytes, mode_t mode = 0644) const;
  /// Copies a module of the kernel into a directory of the image.
  void addModule(const std::string& path, std::string_view directory = "") const;

  /// Makes an empty ext4 file system, and returns QEMU's arguments for it as /dev/nvme0n1.
  Strings addDisk(std::string_view name = "disk") const;
  /// The same for a disk image that is in the scratch folder already.
  Strings attachDisk(std::string_view name) const;

  /// Lets the scripts have mistakes, as real ones do.
  void allowMistakes() { allowsMistakes_ = true; }

  /// Makes out/root and out/initramfs.cpio in the scratch folder.
  void build() const;
  Strings command(const std::string& kernelArguments = "", const Strings& qemuArguments = {}) const;
  static std::string consoleOf(Process& qemu);
  /// What the console showed, up to the reboot or power-off.
  std::string boot(const std::string& kernelArguments = "",
                   const Strings& qemuArguments = {}) const;

  /// Has a root shell run `script` once the queue is empty, and then powers off. It can call
  /// `await NAME VALUE`, and `poll COMMAND...` until that succeeds. `options` are the service's.
  void drive(std::string_view script, std::string_view options = "") const;
  /// The lines that the script printed.
  Strings output() const;

  const Scratch& scratch() const { return scratch_; }

 private:
  Scratch scratch_;
  bool allowsMistakes_ = false;
};

}  // namespace rc::test
