#include <fcntl.h>
#include <sys/stat.h>

#include <cstdlib>

#include "android/fixtures.h"
#include "support/files.h"

namespace rc::test {
namespace {

/// Packs the userland in $2 as an initramfs, with rcexec ($3) as its init and the Binder module
/// ($4) for the first stage to load. Of the scripts it takes init.rc, logd's and servicemanager's.
/// There is no vold for vdc to wait for, and no APEX for linkerconfig to describe, nor any
/// 32-bit library. The bootstrap linker and libc stand in for those of the runtime APEX.
constexpr const char* kPack = R"sh(
cd "$1/root"
mkdir -p acct apex data dev lib/modules linkerconfig mnt proc sys system/etc/init/hw vendor/etc
cp -a "$2"/system/bin "$2"/system/lib64 "$2"/system/build.prop system
for file in selinux cgroups.json task_profiles.json ueventd.rc init/hw/init.rc init/logd.rc \
    init/servicemanager.rc; do
  cp -a "$2/system/etc/$file" "system/etc/$file"
done
cp -a "$2"/vendor/etc/selinux vendor/etc
rm -f system/bin/init system/bin/vdc system/bin/linkerconfig
for file in system/*/bootstrap/*; do cp --remove-destination "$file" "${file%/bootstrap/*}"; done
rm -r system/*/bootstrap
sed -i /abilist32/d system/build.prop
cp "$3" system/bin/init
ln -s system/bin/init init
ln -s system/etc etc
cp "$4" lib/modules
echo binder_linux.ko: >lib/modules/modules.dep
echo binder_linux.ko >lib/modules/modules.load
find . | cpio --quiet --create --format=newc --owner=0:0 >../initramfs.cpio
)sh";

constexpr const char* kScript = R"(
on post-fs
    setprop apexd.status activated
on boot
    write /dev/kmsg "boot is through"
on property:debug.kill=1
    exec u:r:su:s0 root -- /system/bin/kill -9 ${init.svc_debug_pid.servicemanager}

# servicemanager's onrestart lines restart this class.
service witness /system/bin/sh -c "log -t witness onrestart-ran"
    class hal
    user shell
    seclabel u:r:shell:s0
    disabled
    oneshot
)";

constexpr const char* kSession = R"sh(
echo "I am $(id -un) in $(id -Z), $(getenforce)"
log -t test logged-line
until logcat -d -s test | grep logged-line; do sleep 1; done
service list
echo "context: $(getprop -Z ro.build.version.sdk)"
ps -A -o LABEL,NAME | grep -v kernel | tr -s ' '
echo "witnesses before: $(logcat -d -s witness | grep -c onrestart-ran)"
setprop debug.kill 1
until logcat -d -s witness | grep onrestart-ran; do sleep 1; done
until service check manager | grep ': found'; do sleep 1; done
setprop sys.powerctl shutdown
)sh";

}  // namespace

TEST_CASE("a real Android userland runs under its own policy") {
  const char* userland = std::getenv("INITRC_USERLAND");
  if (!userland) skip("INITRC_USERLAND does not name a userland: see docs/test-images.md");
  requireQemu("kernel-binder");
  const Scratch scratch;
  scratch.write("root/system/etc/init/test.rc", kScript);
  scratch.write("root/system/etc/session.sh", kSession);
  scratch.write("root/system/etc/prop.default", "ro.debuggable=1\n");
  const Finished packed = run({"sh", "-ec", kPack, "sh", scratch.path(), userland, tool("rcexec"),
                               buildPath("kernel-binder/modules/drivers/android/binder_linux.ko")});
  REQUIRE_MESSAGE(packed.status == 0, packed.err);

  const std::string keyboard = scratch.path("keyboard");
  REQUIRE(::mkfifo(keyboard.c_str(), 0600) == 0);
  const UniqueFd keys = must(openFile(keyboard, O_RDWR));
  Process qemu([&] {
    ::dup2(keys.get(), STDIN_FILENO);
    return execute({"env", "INITRC_KERNEL=" + buildPath("kernel-binder/vmlinuz"),
                    sourcePath("scripts/run-qemu"), scratch.path("initramfs.cpio"),
                    "security=selinux loglevel=7", "-m", "1024", "-cpu", "max"});
  });
  const auto shows = [&](std::string_view text) { return contains(qemu.out(), text); };
  eventually([&] { return shows("boot is through") || shows("reboot: "); },
             std::chrono::seconds(200));
  REQUIRE_MESSAGE(shows("started 'console'"), qemu.out());
  must(writeAll(keys.get(), ". /system/etc/session.sh\n"));

  const std::string console = Guest::consoleOf(qemu);
  for (const char* seen :
       {"I am shell in u:r:shell:s0, Enforcing", "test    : logged-line",
        "manager: [android.os.IServiceManager]", "context: u:object_r:", "u:r:init:s0 init",
        "u:r:ueventd:s0 ueventd", "u:r:logd:s0 logd", "u:r:servicemanager:s0 servicemanager",
        "witnesses before: 0", "'servicemanager' was killed by signal 9", "witness : onrestart-ran",
        "Service manager: found", "reboot: Power down"}) {
    CHECK_MESSAGE(contains(console, seen), seen);
  }
  MESSAGE(console);
}

}  // namespace rc::test
