#include "android/fixtures.h"

namespace rc::test {
namespace {

/// Lays the guest out as a ramdisk that declares no level, with `script` as its /init.rc.
void makeRamdisk(const Guest& guest, std::string_view script, std::string_view checks) {
  guest.drive(checks);
  REQUIRE(::unlink(guest.scratch().path("source/system/etc/init/hw/init.rc").c_str()) == 0);
  guest.write("/default.prop", "ro.secure=0\n");
  guest.write("/init.rc", cat(script, R"(
on early-init
    write /proc/sys/kernel/printk 7
    export PATH /system/bin
on boot
    start drive
service drive /system/bin/sh /system/etc/drive.sh
    oneshot
    disabled
)"));
  guest.scratch().link("source/sbin/ueventd", "../init");
}

constexpr std::string_view kOldUeventd =
    "on early-init\n  start ueventd\nservice ueventd /sbin/ueventd\n";

}  // namespace

TEST_CASE("at API 8 init makes the device nodes itself") {
  const Guest guest("");
  guest.addModule("drivers/block/loop.ko");
  guest.addModule("drivers/net/tun.ko");
  makeRamdisk(guest, R"(
on early-init
    export BOOTCLASSPATH /none
    device /dev/ttyS* 0640 radio audio
    device /dev/ttyS0 0666 root root
    device /dev/zero 0600 root root
on boot
    device /dev/block/loop* 0660 system system
service zygote /system/bin/true
    disabled
)",
              R"(
insmod /loop.ko; insmod /tun.ko
poll test -e /dev/tun
stat -c '%n %a %u %g' /dev/ttyS0 /dev/zero /dev/tty0 /dev/block/loop0 /dev/tun
pidof ueventd || echo alone)");
  const std::string console =
      expectOutput(guest,
                   {"/dev/ttyS0 640 1001 1005", "/dev/zero 666 0 0", "/dev/tty0 660 0 1000",
                    "/dev/block/loop0 660 1000 1000", "/dev/tun 640 1016 1016", "alone"},
                   "loglevel=7");
  CHECK_CONTAINS(console, "going by /init.rc, this is API 8");
}

TEST_CASE("a ramdisk of 2.3 boots as that, and a system of another level is pointed out") {
  Guest guest("");
  guest.allowMistakes();
  guest.write("/ueventd.board.rc", "/dev/ttyS1 0660 radio radio\n");
  guest.write("/disk/build.prop", "ro.build.version.sdk=15\n");
  guest.write("/mnt/kept", "");
  guest.write("/file", "longer");
  guest.scratch().link("source/link", "file");
  guest.write("/patient", "trap : TERM; setprop got none; while :; do sleep 0.1; done");
  makeRamdisk(guest, cat(kOldUeventd, R"(
on init
    mkdir /mnt/obb 0700 nosuch radio
    chown system nosuch /mnt/obb
    mkdir /mnt/obb 0777
    write /link new
    chmod 0604 /link
on fs
    copy /disk/build.prop /system/build.prop
on boot
    start patient
on property:again=1
    restart patient
service patient /system/bin/sh /patient
    user nosuch
    group radio nosuch
    socket patient stream 0600 root root
)"),
              R"sh(
stat -c '%n %a %u' /dev/ttyS1 /mnt/obb /file /proc/cmdline
stat -c %g /mnt/obb
cat /file; echo
ls -d /dev/.booting /dev/kmsg_debug 2>/dev/null
grep -c 'hidepid\|cgroup\| /mnt ' /proc/mounts
getprop | grep 'ro.boot\.\|ro.hardware\|ro.carrier\|ro.kernel.qemu' | sort
await got none
patients() { ps -o pid,ppid,args | awk '$2 == 1 && $4 == "/patient" {print $1}'; }
old=$(patients)
stat -c %u:%g "/proc/$old"
setprop again 1
two() { [ "$(patients | wc -l)" = 2 ]; }
poll two
kill -9 "$old"
poll test ! -e "/proc/$old"
ls /dev/socket/patient; getprop init.svc.patient)sh");
  const std::string console = expectOutput(
      guest,
      {"/dev/ttyS1 660 1001", "/mnt/obb 700 1000", "/file 604 0", "/proc/cmdline 440 0", "1001",
       "newger", "0", "[ro.carrier]: [wifi]", "[ro.hardware]: [board]", "[ro.kernel.qemu]: [1]",
       "0:1001", "/dev/socket/patient", "running"},
      "androidboot.hardware=board androidboot.carrier=wifi qemu=1 loglevel=7");
  CHECK_CONTAINS(console, "going by /init.rc, this is API 9 or 10");
  CHECK_CONTAINS(console, "this system is API 15, and init has booted it as API 10");
}

TEST_CASE("the kernel's command line states the level, to ueventd as well") {
  const Guest guest("");
  guest.write("/ueventd.rc", "/dev/ttyS1 0660 radio radio\n");
  makeRamdisk(guest, kOldUeventd,
              "stat -c %u /dev/ttyS1; ls -d /dev/.booting /dev/.coldboot_done 2>/dev/null");
  CHECK(!contains(expectOutput(guest, {"1001", "/dev/.coldboot_done"}, "rcexec.api=19 loglevel=7"),
                  "is assumed"));
}

TEST_CASE("a level that nothing shows is assumed aloud") {
  const Guest guest("on init\n  setprop sys.powerctl shutdown\n");
  const std::string console = guest.boot("rcexec.api=seven loglevel=7");
  CHECK_CONTAINS(console, "ignoring rcexec.api: expected an API level from 8 to 36, not 'seven'");
  CHECK_CONTAINS(console, "nothing shows the API level, so 36 is assumed");
}

}  // namespace rc::test
