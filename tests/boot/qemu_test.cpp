#include <sys/socket.h>
#include <sys/un.h>

#include "harness/guest.h"
#include "support/files.h"

namespace rc::test {
namespace {

void tellMonitor(const std::string& path, std::string_view line) {
  sockaddr_un address{.sun_family = AF_UNIX};
  path.copy(address.sun_path, sizeof address.sun_path - 1);
  const UniqueFd socket(::socket(AF_UNIX, SOCK_STREAM, 0));
  REQUIRE(::connect(socket.get(), reinterpret_cast<const sockaddr*>(&address), sizeof address) ==
          0);
  must(writeAll(socket.get(), cat(line, '\n')));
  ::sleep(1);  // The monitor drops what it has not read when its client goes.
}

}  // namespace

TEST_CASE("on a kernel services start and triggers fire and power-off is clean") {
  const Guest guest(R"rc(
service report /system/bin/sh -c "echo uid=$$(id -u) nice=$$(cut -d' ' -f19 /proc/self/stat) $$(ionice -p $$$$) oom=$$(cat /proc/self/oom_score_adj) on $$(getprop ro.hardware) mounts=$$(grep -cE ' /(dev|dev/pts|proc|sys) ' /proc/mounts) $$(head -c1 /proc/self/fd/$$ANDROID_FILE__proc_kallsyms | wc -c); setprop reported 1; exec sleep 1000"
    user system
    priority -5
    ioprio rt 2
    oom_score_adjust -300
    shared_kallsyms
    stdio_to_kmsg
on late-init
    sysclktz 0
    start report
on property:reported=1
    write /dev/kmsg "trigger fired"
    setprop sys.powerctl shutdown
)rc");
  const std::string console =
      guest.boot("androidboot.hardware=qemu unknown_word other=1 -- second_stage --help");
  CHECK_CONTAINS(console, "uid=1000 nice=-5 realtime: prio 2 oom=-300 on qemu mounts=4 1");
  CHECK_CONTAINS(console, "trigger fired");
  CHECK_CONTAINS(console, "'report' was killed by signal 15");
  CHECK_CONTAINS(console, "reboot: Power down");
  CHECK(!contains(console, "failed"));
}

TEST_CASE("on a kernel a persistent property outlives a reboot on ext4") {
  const Guest guest(R"(
service holder /system/bin/sh -c "exec 3>/data/held; setprop holding 1; exec sleep 1000"
    shutdown critical
on late-init
    mkdir /dev/block
    mount devtmpfs devtmpfs /dev/block
    mount ext4 /dev/block/nvme0n1 /data wait noatime
    load_persist_props
    start holder
on property:holding=1
    write /dev/kmsg "found ${persist.note:-nothing} after ${persist.sys.boot.reason:-nothing}"
    exec -- /system/bin/setprop persist.note kept
    setprop sys.powerctl reboot,again
)");
  const Strings disk = guest.addDisk();
  const std::string first = guest.boot("", disk);
  CHECK_CONTAINS(first, "found nothing after nothing");
  CHECK_CONTAINS(first, "Restarting system with command 'again'");
  CHECK(
      !contains(run({"/sbin/dumpe2fs", "-h", guest.scratch().path("disk")}).out, "needs_recovery"));
  CHECK(run({"/sbin/e2fsck", "-fn", guest.scratch().path("disk")}).status == 0);
  CHECK_CONTAINS(guest.boot("", disk), "found kept after reboot,again");
}

TEST_CASE("on a kernel a critical crash loop reboots to its target") {
  const Guest guest(R"(
service vital /system/bin/false
    critical target=vital-fatal
on late-init
    trigger boot
on boot
    start vital
on property:init.svc.vital=restarting
    start vital
)");
  const std::string console = guest.boot();
  CHECK_CONTAINS(console, "'vital' crashed 5 times");
  CHECK_CONTAINS(console, "Restarting system with command 'vital-fatal'");
}

TEST_CASE("on a kernel a fault in init is logged and reboots") {
  const Guest guest(R"(
on late-init
    exec -- /system/etc/init/hw/init.rc
    exec -- /system/bin/sh -c "kill -TERM 1; kill -SEGV 1"
)");
  const std::string console = guest.boot("androidboot.init_fatal_reboot_target=recovery");
  CHECK_CONTAINS(console, "cannot execute");
  CHECK_CONTAINS(console, "internal fault, so the boot ends: SIGSEGV");
  CHECK_CONTAINS(console, "Restarting system with command 'recovery'");
}

TEST_CASE("on a kernel modules load and loop devices mount and key chords start services") {
  const Guest guest(R"(
service adbd /system/bin/sleep 1000
service bugreport /system/bin/setprop sys.powerctl reboot,keys
    keycodes 30 48
    disabled
    oneshot
on late-init
    insmod /loop.ko max_loop=2
    mount ext4 loop@/image /mnt ro
    wait /mnt/lost+found 0
    copy /sys/module/loop/parameters/max_loop /dev/kmsg
    insmod /evdev.ko
    exec -- /system/bin/sh -c "until [ -e /sys/class/input/event0 ]; do sleep 0.1; done; for e in /sys/class/input/event*; do mknod /dev/input/$${e##*/} c $$(tr : ' ' <$$e/dev); done"
    start adbd
)");
  guest.addModule("drivers/block/loop.ko");
  guest.addModule("drivers/input/evdev.ko");
  guest.addDisk("source/image");
  const std::string monitor = guest.scratch().path("monitor");
  Process qemu(guest.command("", {"-monitor", cat("unix:", monitor, ",server,nowait")}));
  REQUIRE(eventually([&] { return contains(qemu.out(), "started 'adbd'"); },
                     std::chrono::seconds(200)));
  tellMonitor(monitor, "sendkey a");
  CHECK(!contains(qemu.out(), "bugreport"));
  tellMonitor(monitor, "sendkey a-b");

  const std::string console = Guest::consoleOf(qemu);
  CHECK_CONTAINS(console, "Restarting system with command 'keys'");
  CHECK_MESSAGE(!contains(console, "failed"), console);
}

}  // namespace rc::test
