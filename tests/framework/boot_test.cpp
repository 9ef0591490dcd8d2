// The hand-off between init and the framework, and the chains of restarts.

#include "framework/device.h"

namespace rc::test {
namespace {

const std::string kTree =
    "demo.home < zygote64 10000:10000\n"
    "demo.statusbar < zygote64 10001:10001\n"
    "servicemanager < init 1000:1000\n"
    "sleep < init 1013:1013\n"
    "system_server < zygote64 1000:1000\n"
    "zygote64 < init 0:0\n";

const std::string kServices = "activity\nboot_timer\npackage\npower\n";

/// Crashes `victim` while zygote has a child that only init can end, then tries the system out.
Boot crashAndRecover(const std::string& victim) {
  Boot boot = Device().boot("victim=" + victim + R"sh(
    booted; poll running demo.statusbar
    rczygote request zygote --runtime-args --nice-name=stray /system/lib64/libwitness.so >/dev/null
    before="$(pid stray) $(pid demo.home) $(pid demo.statusbar) $(pid system_server) $(pid sleep)"
    echo $before | wc -w
    crash $victim
    for old in $before; do gone $old || echo "$old is left"; done
    tree
    service list
    service call activity start demo.notes >/dev/null && poll running demo.notes
    getprop sys.system_server.start_count)sh");
  CHECK(boot.out == cat("5\n", kTree, kServices, "2\n"));
  return boot;
}

TEST_CASE("the demo boots to Android's process tree and ids") {
  const Boot boot = Device().boot(R"(
    booted; poll running demo.statusbar; await dev.bootcomplete 1
    tree
    service list
    status system_server Groups
    status system_server CapEff
    status demo.statusbar Groups
    status demo.home CapPrm
    ls /proc/$(pid demo.home)/fd | wc -l)");
  CHECK(boot.out == cat(kTree, kServices,
                        "1001 1002 1003 1004 1005 1006 1007 1008 1009 1010 1018 1021 1023 1024 "
                        "1032 1065 3001 3002 3003 3006 3007 3009 3010\n"
                        "0000001806897c20\n1003 3003\n0000000000000000\n"
                        "4\n"));  // The standard three, and its connection to activity.
  const Strings order{"spawn servicemanager", "servicemanager.ready=true",
                      "spawn zygote",         "sys.system_server.start_count=1",
                      "sys.boot_completed=1", "dev.bootcomplete=1"};
  CHECK(boot.only(order) == order);
  CHECK(boot.logged("demo.home: ") == Strings{"Welcome home."});
  CHECK(boot.status == 0);
}

TEST_CASE("the death of system_server takes zygote and runs its onrestart chain") {
  const Boot boot = crashAndRecover("system_server");
  const Strings order{"sys.boot_completed=1", "exit zygote 9",
                      "restart media",        "init.svc.zygote=restarting",
                      "exit media 9",         "sys.system_server.start_count=2",
                      "sys.boot_completed=1"};
  CHECK(boot.only(order) == order);
  CHECK_CONTAINS(boot.log, "system_server has died, so zygote ends too");
  CHECK(boot.only({"spawn servicemanager"}).size() == 1);
}

TEST_CASE("the death of zygote takes every process that it forked") {
  const Boot boot = crashAndRecover("zygote64");
  const Strings order{"spawn zygote", "exit zygote 9", "restart media", "exit media 9",
                      "spawn zygote"};
  CHECK(boot.only(order) == order);
  CHECK(boot.only({"spawn servicemanager"}).size() == 1);
}

TEST_CASE("the death of servicemanager restarts the framework") {
  const Boot boot = crashAndRecover("servicemanager");
  const Strings order{"servicemanager.ready=true",
                      "sys.boot_completed=1",
                      "exit servicemanager 9",
                      "class_restart --only-enabled main",
                      "exit zygote 9",
                      "servicemanager.ready=true",
                      "sys.boot_completed=1"};
  CHECK(boot.only(order) == order);
}

TEST_CASE("a system_server that keeps crashing ends in a reboot to zygote-fatal") {
  const Boot boot = Device().boot("sleep 80", {"debug.crash_system=1"});
  Strings order(5, "exit zygote 9");
  order.emplace_back("reboot zygote-fatal");
  CHECK(boot.only(order) == order);
  CHECK(boot.only({"sys.boot_completed=1"}).empty());
  CHECK(boot.status == 1);
}

TEST_CASE("the secondary zygote runs the apps of its ABI and they end with system_server") {
  const Device device;
  device.append("/system/app/Legacy/manifest.conf", "persistent\n");
  const Boot boot = device.boot(R"(
    booted; poll running demo.legacy
    rczygote request zygote_secondary --query-abi-list
    old=$(pid demo.legacy)
    crash system_server; poll running demo.legacy
    gone $old && tree | grep -e legacy -e ^zygote
    getprop sys.system_server.start_count
    crash zygote; poll running demo.legacy
    getprop sys.system_server.start_count)",
                                {"ro.zygote=zygote64_32"});
  CHECK(boot.out ==
        "demo32\ndemo.legacy < zygote 10002:10002\nzygote < init 0:0\nzygote64 < init 0:0\n2\n3\n");
  const Strings order{"exit zygote 9", "exit zygote_secondary 9", "restart zygote",
                      "exit zygote 9"};
  CHECK(boot.only(order) == order);
}

TEST_CASE("an app cannot become root through the open socket of old releases") {
  const Device device;
  device.write("/system/build.prop", "ro.build.version.sdk=15\n");
  device.write("/init.rc", R"(
import /system/etc/init/zz-driver.rc

on boot
    export PATH /system/bin
    class_start default
    start driver

service servicemanager /system/bin/servicemanager
    user system

service zygote /system/bin/app_process -Xzygote /system/bin --zygote --start-system-server
    socket zygote stream 666
)");
  const Boot boot = device.boot(R"(
    booted
    stat -c %a /dev/socket/zygote
    ask="rczygote request zygote --runtime-args --nice-name=mine"
    su u0_a3 -c "$ask --setuid=0 /system/lib64/libwitness.so"
    su u0_a3 -c "$ask /system/lib64/libwitness.so" >/dev/null
    tree | grep mine
    su u0_a3 -c "service call power reboot"
    su u0_a3 -c "service call activity kill demo.home"
    service call activity attach 2>&1 | grep -o 'was not started.*')");
  const std::string refusal =
      "service: uid 10003 may not do that: only root, system and shell may\n";
  CHECK(boot.out == cat("666\nrequest: zygote refused the request, and its log says why\n"
                        "mine < zygote 10003:10003\n",
                        refusal, refusal, "was not started by the activity service\n"));
}

TEST_CASE("servicemanager has init start a lazy service when it is asked for") {
  const Boot boot = Device().boot(R"(
    booted
    service check counter
    service wait counter && service call counter next && service call counter next
    stop counter; await init.svc.counter stopped
    service wait counter && service call counter next)");
  CHECK(boot.out == "service: 'counter' is not registered\n1\n2\n1\n");
  CHECK(boot.only({"spawn counter"}).size() == 2);
}

}  // namespace
}  // namespace rc::test
