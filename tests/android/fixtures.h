#pragma once

#include "harness/guest.h"
#include "image/image.h"
#include "support/warn.h"

namespace rc::test {

inline image::Image imageIn(const Scratch& scratch, int api = language::kNewestApi) {
  return image::Image::of(must(image::Root::open(scratch.path())), api);
}

inline Warn collectIn(Strings& warnings) {
  return [&warnings](const std::string& line) { warnings.push_back(line); };
}

inline void failOnWarning(const std::string& line) { FAIL_CHECK(line); }

constexpr std::string_view kUeventdService = R"(
on early-init
    start ueventd
service ueventd /system/bin/ueventd
)";

/// Boots a guest that has been given a script to drive, and checks what that prints. Returns the
/// console.
inline std::string expectOutput(const Guest& guest, const Strings& expected,
                                const std::string& kernelArguments = "",
                                const Strings& qemuArguments = {}) {
  std::string console = guest.boot(kernelArguments, qemuArguments);
  CHECK_MESSAGE(guest.output() == expected, console);
  return console;
}

/// A disk whose one partition, of that name, holds an ext4 file system with the files of `folder`.
inline Strings addPartitionedDisk(const Guest& guest, const std::string& name,
                                  const std::string& folder) {
  const Finished made = run({"sh", "-ec", R"(PATH=$PATH:/sbin
truncate -s 34M "$1"
printf 'label: gpt\nstart=2048,size=65536,name="%s"\n' "$2" | sfdisk -q "$1"
mkfs.ext4 -q -E offset=1048576 -d "$3" "$1" 32M)",
                             "sh", guest.scratch().path("disk"), name, folder});
  REQUIRE_MESSAGE(made.status == 0, made.err);
  return guest.attachDisk("disk");
}

constexpr const char* kBootDisk = "androidboot.boot_devices=pci0000:00/0000:00:05.0";

}  // namespace rc::test
