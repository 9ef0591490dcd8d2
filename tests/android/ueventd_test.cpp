#include "android/fixtures.h"
#include "support/paths.h"
#include "ueventd/firmware.h"
#include "ueventd/modules.h"
#include "ueventd/names.h"

namespace rc::test {

using namespace std::string_view_literals;
using ueventd::Config;
using ueventd::Uevent;

TEST_CASE("a uevent is read field by field") {
  const Uevent event =
      Uevent::parse("add@/x\0ACTION=add\0DEVPATH=/devices/a=b\0MAJOR=8\0MINOR=-1\0PARTNAME=boot"sv);
  CHECK(event.action == "add");
  CHECK(event.path == "/devices/a=b");
  CHECK(event.partitionName == "boot");
  CHECK(event.major == 8);
  CHECK(!event.hasNode());
}

TEST_CASE("ueventd's imports are expanded and read once and after their importer") {
  const Scratch root;
  root.write(
      "system/etc/ueventd.rc",
      "import /vendor/etc/${ro.hardware}.rc\n/dev/a 0600 root root\n/dev/b 0600 nosuch root\n");
  root.write("vendor/etc/board.rc", "import /system/etc/ueventd.rc\n/dev/c 0600 root root\n");
  root.write("vendor/ueventd.rc", "/dev/legacy 0600 root root\n");
  property::Store properties;
  properties.assign("ro.hardware", "board");
  Strings warnings;
  const auto patterns = [&] {
    Strings found;
    for (const auto& rule :
         ueventd::loadConfig(imageIn(root), ueventd::lookupIn(properties), collectIn(warnings))
             .nodes)
      found.push_back(rule.pattern);
    return found;
  };
  CHECK(patterns() == Strings{"/dev/a", "/dev/c"});
  REQUIRE(warnings.size() == 1);
  CHECK_CONTAINS(warnings[0], "/system/etc/ueventd.rc:3: no user is named 'nosuch'");
  properties.assign("ro.product.first_api_level", "31");
  CHECK(patterns() == Strings{"/dev/a", "/dev/c", "/dev/legacy"});
}

TEST_CASE("only a last star or no_fnm_pathname matches across slashes") {
  CHECK(ueventd::covers({.pattern = "/dev/snd*"}, "/dev/snd/pcm"));
  CHECK(ueventd::covers({.pattern = "/dev/*/pcm"}, "/dev/snd/pcm"));
  CHECK(!ueventd::covers({.pattern = "/dev/*/pcm"}, "/dev/a/b/pcm"));
  CHECK(ueventd::covers({.pattern = "/dev/*/pcm", .starsMatchSlashes = true}, "/dev/a/b/pcm"));
  CHECK(!ueventd::covers({.pattern = "/dev/tty?"}, "/dev/tty1"));
}

TEST_CASE("nodes and links are named by subsystem and controller") {
  const Scratch root;
  root.link("sys/devices/platform/soc/1d84000.ufs/subsystem", "../../../../bus/platform");
  root.link("sys/devices/platform/soc/subsystem", "../../../bus/amba");
  root.write("sys/devices/virtual/block/dm-0/dm/name", "system_a\n");
  property::Store properties;
  properties.assign("ro.boot.boot_devices", "soc/1d84000.ufs");
  const Config config{{.subsystems = {{"sound", Config::Naming::Source::DevPath, "/dev/snd"}}}};
  const ueventd::Names names(config, ueventd::lookupIn(properties), root.path());
  const auto nodeOf = [&](const char* subsystem) {
    return names.node({.path = "/devices/x/y", .subsystem = subsystem, .major = 1, .minor = 130});
  };
  CHECK(nodeOf("sound") == "/dev/snd/y");
  CHECK(nodeOf("block") == "/dev/block/y");
  CHECK(nodeOf("usb") == "/dev/bus/usb/002/003");
  CHECK(nodeOf("usbmisc").empty());
  CHECK(nodeOf("misc") == "/dev/y");

  CHECK(names.links({.path = "/devices/platform/soc/1d84000.ufs/host0/block/sda/sda1",
                     .subsystem = "block",
                     .partitionName = "../a b"}) ==
        Strings{"/dev/block/platform/soc/1d84000.ufs/by-name/.._a_b", "/dev/block/by-name/.._a_b",
                "/dev/block/platform/soc/1d84000.ufs/sda1"});
  CHECK(names.links({.path = "/devices/virtual/block/dm-0", .subsystem = "block"}) ==
        Strings{"/dev/block/mapper/system_a"});
}

TEST_CASE("old levels have directories built in, and other links") {
  const Scratch root;
  root.link("sys/devices/platform/soc/subsystem", "../../../bus/platform");
  root.link("sys/devices/platform/soc/mmc/subsystem", "../../../../bus/platform");
  const property::Store properties;
  Config config;
  const ueventd::Names names(config, ueventd::lookupIn(properties), root.path());
  const auto nodeAt = [&](int api, const char* subsystem, const std::string& name) {
    config.dialect = {api};
    return names.node({.path = "/devices/" + name,
                       .subsystem = subsystem,
                       .deviceName = "named",
                       .major = 1,
                       .minor = 2});
  };
  CHECK(nodeAt(26, "graphics", "fb0") == "/dev/graphics/fb0");
  CHECK(nodeAt(27, "graphics", "fb0") == "/dev/fb0");
  CHECK(nodeAt(10, "misc", "log_main") == "/dev/log/main");
  CHECK(nodeAt(10, "misc", "binder") == "/dev/binder");
  CHECK(nodeAt(16, "drm", "card0") == "/dev/card0");
  CHECK(nodeAt(17, "drm", "card0") == "/dev/dri/card0");
  CHECK(nodeAt(8, "usb", "1-1") == "/dev/1-1");
  CHECK(nodeAt(15, "usb", "1-1") == "/dev/bus/usb/001/003");
  CHECK(nodeAt(16, "usb", "1-1") == "/dev/named");

  const Uevent partition{
      .path = "/devices/platform/soc/mmc/block/d/d3", .subsystem = "block", .partitionNumber = "3"};
  config.dialect = {22};
  CHECK(names.links(partition) ==
        Strings{"/dev/block/platform/soc/by-num/p3", "/dev/block/platform/soc/d3"});
  CHECK(names.links({.path = "/devices/platform/soc/usb1/1-1/1-1:1.0/ttyUSB0",
                     .subsystem = "tty"}) == Strings{"/dev/usb/tty1-1:1.0"});
  config.dialect = {28};
  CHECK(names.links(partition) == Strings{"/dev/block/platform/soc/mmc/d3"});
}

TEST_CASE("bootconfig's boot devices are parted by spaces") {
  const Scratch root;
  root.link("sys/devices/platform/soc/7c4000,ufs/subsystem", "../../../../bus/platform");
  root.write("proc/bootconfig", "androidboot.boot_devices = \"other\", \"soc/7c4000,ufs\"\n");
  const property::Store properties;
  const Config config;
  CHECK(ueventd::Names(config, ueventd::lookupIn(properties), root.path())
            .links({.path = "/devices/platform/soc/7c4000,ufs/sda",
                    .subsystem = "block",
                    .deviceName = "sda"})
            .front() == "/dev/block/by-name/sda");
}

TEST_CASE("firmware comes from the first directory that has it under its handler's name") {
  const Scratch root;
  root.write("odm/firmware/other.bin", "other");
  root.write("vendor/firmware/chip.bin", "vendor");
  root.write("apex/com.chip/etc/firmware/chip.bin", "apex");
  Config config{{.firmwareDirectories = {"/odm/firmware/", "/vendor/firmware/"}}};
  const auto load = [&](const char* name) {
    root.write("sys/devices/chip/loading", "");
    root.write("sys/devices/chip/data", "");
    std::ignore = ueventd::loadFirmware({.path = "/devices/chip", .firmware = name}, config,
                                        failOnWarning, root.path());
    return cat(root.read("sys/devices/chip/loading"), ' ', root.read("sys/devices/chip/data"));
  };
  CHECK(load("chip.bin") == "10 vendor");
  CHECK(load("absent.bin") == "-1 ");
  config.firmwareDirectories.pop_back();
  CHECK(load("chip.bin") == "10 apex");
  config.firmwareHandlers = {
      {"/devices/ch*", language::Id{::getuid()}, language::Id{::getgid()},
       root.write("handler", "#!/bin/sh\n[ $FIRMWARE = chip.bin ] && echo other.bin\n", 0755)}};
  CHECK(load("chip.bin") == "10 other");
}

TEST_CASE("a module comes after what it needs and a blocked one not at all") {
  const Scratch root;
  root.write("modules.dep",
             "a-b.ko: mid.ko /base.ko\nmid.ko: /base.ko\n/base.ko:\nlate.ko:\nno.ko:\n"
             "needs-no.ko: no.ko\nsum.ko:\n");
  root.write("modules.alias",
             "alias pci:v1* a_b\nalias pci:* no\nalias pci:* needs_no\nalias crypto-crc sum\n");
  root.write("modules.softdep", "softdep a_b pre: crypto-crc no post: late\n");
  root.write("modules.blocklist", "blocklist no\n");
  root.write("modules.options", "options mid speed=1\n");
  root.write("modules.load", "no.ko\nneeds-no.ko\nlate.ko\n");
  const ueventd::Modules modules(Strings{root.path("."), root.path("absent")},
                                 "quiet mid.name=\"a b\" a-b.debug=2 mid=3");
  CHECK(modules.matching("pci:v12") == Strings{"a_b"});
  CHECK(modules.matching("pci:v2").empty());
  CHECK(modules.listed() == Strings{"late"});
  Strings steps;
  for (const auto& step : must(modules.stepsFor("a_b")))
    steps.push_back(cat(baseName(step.file), step.required ? "" : "?", ' ', step.options));
  CHECK(steps == Strings{"base.ko ", "mid.ko speed=1 name=\"a b\"", "sum.ko? ", "a-b.ko debug=2",
                         "late.ko? "});
  CHECK_CONTAINS(errorOf(modules.stepsFor("x")), "not in modules.dep");
}

TEST_CASE("on a kernel ueventd serves coldboot and hotplug and loads modules by alias") {
  const Guest guest(cat(kUeventdService, R"(
on init
    exec -- /system/bin/sh -c "ls /dev/mem >/seen-by-init"
)"));
  guest.write("/system/etc/ueventd.rc", R"(
import /vendor/etc/ueventd.rc
modalias_handling enabled
subsystem input
    devname uevent_devpath
    dirname /dev/input
driver serial
    dirname /dev/bound
# What Linux 6.12 has between that and the terminal.
driver port
    dirname /dev/bound
/dev/mem 0640 system radio
/dev/ttyS* 0660 radio radio
/dev/input/* 0660 root input
/dev/block/loop* 0664 system shell
/dev/block/*/*/*/by-name/my_data 0440 media media
/sys/class/tty/ttyS* uartclk 0640 system log
/sys/devices/virtual/block/loop* ro 0664 radio system
)");
  guest.write("/vendor/etc/ueventd.rc", "/dev/ttyS2 0606 shell shell\n");
  guest.addModule("drivers/block/loop.ko");
  guest.addModule("drivers/input/evdev.ko", "/vendor/lib/modules");
  guest.write("/vendor/lib/modules/modules.dep", "evdev.ko:\n");
  guest.write("/vendor/lib/modules/modules.alias", "alias input:b*v*p*e*-e*k* evdev\n");
  guest.drive(R"(
show() { stat -c '%a %u %g' "$@"; }
cat /seen-by-init
poll test -e /dev/input/event0
show /dev/mem /dev/ttyS0 /dev/ttyS2 /dev/tty1 /dev/null /dev/input/event0 /sys/class/tty/ttyS0/uartclk
readlink /dev/block/by-name/my_data
show /dev/block/nvme0n1p1
insmod /loop.ko max_loop=2
poll test -e /dev/block/loop1
show /dev/block/loop0 /sys/block/loop0/ro
rmmod loop
poll test ! -e /dev/block/loop0
echo bind >/sys/class/tty/ttyS0/device/uevent
poll test -c /dev/bound/ttyS0
echo unbind >/sys/class/tty/ttyS0/device/uevent
poll test ! -e /dev/bound/ttyS0
mv /dev/__properties__ /dev/hidden
ueventd 2>&1 | grep -o 'only under an Android init'
mv /dev/hidden /dev/__properties__)");
  expectOutput(guest,
               {"/dev/mem", "640 1000 1001", "660 1001 1001", "606 2000 2000", "600 0 0", "666 0 0",
                "660 0 1004", "640 1000 1007", "/dev/block/nvme0n1p1", "440 1013 1013",
                "664 1000 2000", "664 1001 1000", "only under an Android init"},
               kBootDisk, addPartitionedDisk(guest, "my data", guest.scratch().folder("empty")));
}

TEST_CASE("on a kernel ueventd answers a driver's request for firmware") {
  // Debian's cloud kernel cannot ask a program for firmware.
  requireQemu("kernel-binder");
  const Guest guest(cat(kUeventdService, R"(
on init
    write /proc/sys/kernel/firmware_config/force_sysfs_fallback 1
    insmod /test_firmware.ko
    wait /dev/test_firmware
)"));
  guest.write("/test_firmware.ko",
              must(readFile(buildPath("kernel-binder/modules/lib/test_firmware.ko"))));
  guest.write("/system/etc/ueventd.rc", "firmware_directories /odm/firmware/ /vendor/firmware/\n");
  guest.drive(R"(
request() { printf $1 2>/dev/null >/sys/class/misc/test_firmware/trigger_request; }
mkdir -p /vendor/firmware
seq 50000 >/late
request late.bin &
poll test -e /sys/class/firmware/late.bin
mv /late /vendor/firmware/late.bin
wait
cmp /dev/test_firmware /vendor/firmware/late.bin && echo same
rm /dev/.booting
request absent.bin || echo refused)");
  CHECK_CONTAINS(
      expectOutput(guest, {"same", "refused"}, "", {"-kernel", buildPath("kernel-binder/vmlinuz")}),
      "ueventd: no firmware 'absent.bin' in /odm/firmware/, /vendor/firmware/");
}

TEST_CASE("on a kernel a USB controller that comes late is known to the very next command") {
  const Guest guest(R"(
on init
    mount tmpfs tmpfs /sys/class
    mkdir /sys/class/udc
    setprop before ${sys.usb.controller:-none}
    mkdir /sys/class/udc/dummy_udc.0
    setprop after ${sys.usb.controller}
    setprop sys.usb.controller real.dwc3
)");
  guest.drive("getprop before; getprop after; sleep 1; getprop sys.usb.controller");
  expectOutput(guest, {"none", "dummy_udc.0", "real.dwc3"});
}

TEST_CASE("on a kernel watchdogd keeps the watchdog quiet for as long as it runs") {
  const Guest guest(cat(kUeventdService, R"(
service watchdogd /system/bin/watchdogd 1 3
on init
    insmod /watchdog.ko
    insmod /softdog.ko
    wait /dev/watchdog
    start watchdogd
)"));
  guest.addModule("drivers/watchdog/watchdog.ko");
  guest.addModule("drivers/watchdog/softdog.ko");
  guest.drive("watchdogd 0; sleep 6; echo alive; stop watchdogd; sleep 30; echo too long");
  CHECK_CONTAINS(
      expectOutput(guest,
                   {"watchdogd: error: expected [INTERVAL [MARGIN]], in whole seconds", "alive"}),
      "softdog: Initiating system reboot");
}

}  // namespace rc::test
