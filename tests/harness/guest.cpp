#include "harness/guest.h"

#include "harness/sanitizers.h"
#include "support/files.h"
#include "support/paths.h"

namespace rc::test {

void requireQemu(const std::string& kernel) {
  skipIfSanitized("a boot in QEMU takes too long");
  if (!exists(buildPath(kernel + "/vmlinuz")))
    skip(cat("there is no build/", kernel, ": see scripts/get-kernel"));
  if (run({"qemu-system-x86_64", "--version"}).status != 0) skip("QEMU is not installed");
}

Guest::Guest(std::string_view script) {
  requireQemu();
  write("/system/etc/init/hw/init.rc",
        cat("on early-init\n  write /proc/sys/kernel/printk 7\n", script));
}

void Guest::write(std::string_view path, std::string_view bytes, mode_t mode) const {
  scratch_.write(cat("source", path), bytes, mode);
}

void Guest::addModule(const std::string& path, std::string_view directory) const {
  write(cat(directory, '/', baseName(path)), must(readFile(buildPath("kernel/modules/" + path))));
}

Strings Guest::addDisk(std::string_view name) const {
  REQUIRE(run({"/sbin/mkfs.ext4", "-q", scratch_.path(name), "8M"}).status == 0);
  return attachDisk(name);
}

Strings Guest::attachDisk(std::string_view name) const {
  return {"-drive", cat("if=none,id=d,format=raw,file=", scratch_.path(name)), "-device",
          "nvme,drive=d,serial=1,addr=5"};
}

void Guest::build() const {
  Strings words = {"env", "INITRC_BIN=" + buildPath("bin"), sourcePath("scripts/mkimage")};
  if (allowsMistakes_) words.emplace_back("--keep-going");
  words.insert(words.end(), {scratch_.path("source"), scratch_.path("out")});
  const Finished made = run(words);
  REQUIRE_MESSAGE(made.status == 0, made.err);
}

Strings Guest::command(const std::string& kernelArguments, const Strings& qemuArguments) const {
  build();
  Strings words = {"env",
                   "INITRC_KERNEL=" + buildPath("kernel/vmlinuz"),
                   sourcePath("scripts/run-qemu"),
                   scratch_.path("out/initramfs.cpio"),
                   kernelArguments,
                   "-serial",
                   "file:" + scratch_.path("output")};
  words.insert(words.end(), qemuArguments.begin(), qemuArguments.end());
  return words;
}

std::string Guest::consoleOf(Process& qemu) {
  const Finished finished = qemu.wait(std::chrono::seconds(300));
  REQUIRE_MESSAGE(finished.status == 0, finished.err);
  CHECK_MESSAGE(!contains(finished.out, "Kernel panic"), finished.out);
  return finished.out;
}

std::string Guest::boot(const std::string& kernelArguments, const Strings& qemuArguments) const {
  Process qemu(command(kernelArguments, qemuArguments));
  return consoleOf(qemu);
}

void Guest::drive(std::string_view script, std::string_view options) const {
  // On the console the kernel's log would cut into its lines, so it has the second serial port.
  write("/system/etc/drive.sh", cat(R"sh(
poll() { for _ in $(seq 300); do "$@" && return; sleep 0.1; done; echo "gave up on: $*"; }
holds() { [ "$(getprop "$1")" = "$2" ]; }
await() { poll holds "$1" "$2"; }
mknod /dev/output c 4 65
()sh",
                                    script, R"sh(
) >/dev/output 2>&1
setprop sys.powerctl shutdown
)sh"));
  write("/system/etc/init/drive.rc",
        cat("on property:ro.hardware=*\n  start drive\n"
            "service drive /system/bin/sh /system/etc/drive.sh\n  oneshot\n  disabled\n",
            options, '\n'));
}

Strings Guest::output() const {
  const std::string text = scratch_.read("output");
  Strings lines;
  for (const std::string_view line : split(trim(text), '\n')) lines.emplace_back(trim(line));
  return lines;
}

}  // namespace rc::test
