#include <cstdlib>

#include "harness/guest.h"
#include "support/files.h"
#include "support/paths.h"

namespace rc::test {
namespace {

constexpr std::string_view kUserlandScript = R"(
on early-init
    write /proc/sys/kernel/printk 7
    export PATH /system/bin
on init
    setprop from.script 1
    setprop go 1
on property:go=1
    start check
on property:sys.ping=*
    setprop sys.pong 1
on property:init.svc.check=stopped
    setprop sys.powerctl shutdown
service sleeper /system/bin/busybox sleep 1000
    disabled
)";

/// The release's own shell runs this. An ARM program has $RUN before it.
constexpr std::string_view kUserlandChecks = R"sh(
busybox mknod /dev/output c 4 65
exec >/dev/output
getprop() { $RUN /system/bin/getprop "$@"; }
setprop() { $RUN /system/bin/setprop "$@"; }
await() {
  for i in $(busybox seq 100); do [[ $(getprop $1) = $2 ]] && break; busybox usleep 100000; done
  echo "$1=$(getprop $1)"
}
echo ${KSH_VERSION:+mksh}
await from.script 1
setprop net.theirs first; setprop net.theirs second; await net.theirs second
/own/getprop net.theirs
/own/setprop debug.ours 2; await debug.ours 2
setprop ro.once 1; setprop ro.once 2 >/dev/null; await ro.once 1
setprop sys.ping 1; await sys.pong 1
$RUN /system/bin/start sleeper; await init.svc.sleeper running
$RUN /system/bin/stop sleeper; await init.svc.sleeper stopped
getprop | busybox sort >/theirs; /own/getprop | busybox sort >/ours
busybox diff /ours /theirs && echo same
)sh";

void checkUserland(const std::string& release, const std::string& contextsPath,
                   const std::string& emulator = "") {
  const char* folder = std::getenv("INITRC_USERLANDS");
  if (!folder) skip("INITRC_USERLANDS is not set: see docs/properties.md");
  const std::string userland = cat(folder, '/', release);
  if (!exists(userland)) skip(cat("there is no ", userland));
  if (!emulator.empty() && !exists(emulator)) skip(cat("there is no ", emulator));

  const std::string script = cat(kUserlandScript, "service check ", emulator,
                                 " /system/bin/sh /check.sh\n  oneshot\n  disabled\n");
  const Guest guest(script);
  const Scratch& scratch = guest.scratch();
  REQUIRE(run({"cp", "-a", userland + "/.", scratch.path("source")}).status == 0);
  // mkimage asks the host's ldd about all that its owner may run. Root runs these all the same.
  REQUIRE(run({"find", scratch.path("source"), "-type", "f", "-perm", "-u+x", "-exec", "chmod",
               "0645", "{}", "+"})
              .status == 0);
  guest.write("/init.rc", script);
  guest.write("/check.sh", cat("RUN=", emulator, kUserlandChecks));
  if (!emulator.empty()) guest.write(emulator, must(readFile(emulator)), 0755);
  if (!contextsPath.empty()) {
    guest.write(contextsPath,
                "net. u:object_r:system_prop:s0\nnet.the u:object_r:radio_prop:s0\n"
                "debug. u:object_r:debug_prop:s0\n* u:object_r:default_prop:s0\n");
  }
  for (const char* name : {"getprop", "setprop"})
    scratch.link(cat("source/own/", name), "../system/bin/rcexec");

  const std::string console = guest.boot("", {"-cpu", "Nehalem"});
  INFO(console);
  CHECK(guest.output() == Strings{"mksh", "from.script=1", "net.theirs=second", "second",
                                  "debug.ours=2", "ro.once=1", "sys.pong=1",
                                  "init.svc.sleeper=running", "init.svc.sleeper=stopped", "same"});
}

}  // namespace

TEST_CASE("the shell and tools of Android 4.4 work on a kernel") { checkUserland("4.4", ""); }

TEST_CASE("the shell and tools of Android 5.1 work on a kernel") { checkUserland("5.1", ""); }

TEST_CASE("the shell and tools of Android 7.1 work on a kernel") {
  checkUserland("7.1", "/property_contexts", "/usr/bin/qemu-arm");
}

TEST_CASE("the shell and tools of Android 7.1 work on a kernel without property_contexts") {
  checkUserland("7.1", "", "/usr/bin/qemu-arm");
}

TEST_CASE("the shell and tools of Android 11 work on a kernel") {
  checkUserland("11", "/system/etc/selinux/plat_property_contexts");
}

}  // namespace rc::test
