// system_server's own work: its stages, its phases and the built-in services.

#include "framework/device.h"

namespace rc::test {
namespace {

const std::string kManifest = "/system/etc/system_server.conf";
const std::string kWitness = " /system/lib64/libwitness.so";
const std::string kAwaitCrash = "await test.zygote_died 1";

TEST_CASE("services start by stage and go through rising phases") {
  const Device device;
  device.write(kManifest,
               cat("other last", kWitness, "\ncore middle", kWitness, "\nbootstrap first", kWitness,
                   "\nbootstrap activity\nbootstrap package\n"));
  const Boot boot = device.boot("booted");
  CHECK(boot.logged("system_server: ") ==
        Strings{"started first", "started activity", "started package", "boot phase 100",
                "started middle", "started last", "boot phase 480", "boot phase 500",
                "boot phase 550", "boot phase 600", "boot phase 1000"});
  CHECK(boot.logged("first: witness at ") ==
        Strings{"start", "100", "480", "500", "550", "600", "1000"});
  CHECK(boot.logged("last: witness at ") == Strings{"start", "480", "500", "550", "600", "1000"});
  CHECK(boot.log.find("last: witness at 600") < boot.log.find("started demo.statusbar"));
  CHECK(boot.log.find("started demo.statusbar") < boot.log.find("started demo.home"));
}

TEST_CASE("a bootstrap or core service that fails is fatal") {
  for (const char* stage : {"bootstrap", "core"}) {
    for (const char* step : {"start", "1000"}) {
      const Device device;
      device.append(kManifest, cat(stage, " witness", kWitness));
      const Boot boot = device.boot(kAwaitCrash, {cat("test.fail_at=", step)});
      CHECK_CONTAINS(join(boot.logged("system_server: fatal: "), ""),
                     cat(step, " of service witness failed"));
      CHECK(boot.only({"sys.boot_completed=1"}).empty());
    }
  }
}

TEST_CASE("any other service that fails is logged and skipped") {
  const Device device;
  device.append(kManifest, cat("other missing /system/lib64/libnone.so\n"
                               "other app /system/lib64/libdemo_apps.so\nother witness",
                               kWitness));
  const Boot boot = device.boot("booted; service list", {"test.fail_at=500"});
  CHECK(boot.out == "activity\nboot_timer\npackage\npower\n");
  CHECK(boot.logged("witness: witness at ") == Strings{"start", "480", "500"});
  CHECK_CONTAINS(boot.log, "the start of service missing failed: cannot load");
  CHECK_CONTAINS(boot.log, "does not define rc_service_start");
  CHECK_CONTAINS(boot.log, "rc_service_boot_phase returned 7; going on without it");
}

TEST_CASE("an error in the manifest is fatal and names its line") {
  const Device device;
  device.write(kManifest, "bootstrap power\nsoon activity\n");
  CHECK_CONTAINS(device.boot(kAwaitCrash).log, "fatal: " + kManifest + ":2: 'soon' is not a stage");
}

TEST_CASE("properties decide which services start") {
  const Device device;
  device.append(kManifest, cat("other z_factory", kWitness, " if factory-test\nother z_mode",
                               kWitness, " if test.mode=a\n"));
  const auto optional = [&](const std::string& property) {
    return device.boot("booted; service list | grep _ | xargs", {property}).out;
  };
  CHECK(optional("test.mode=a") == "boot_timer z_mode\n");
  CHECK(optional("config.disable_boot_timer=false") == "boot_timer\n");
  CHECK(optional("config.disable_boot_timer=true") == "\n");
  CHECK(optional("ro.factorytest=1") == "z_factory\n");
  CHECK(optional("vold.decrypt=1") == "\n");
}

TEST_CASE("only core apps are installed while data is encrypted") {
  const Boot boot = Device().boot("booted; service call package list; tree | grep demo",
                                  {"vold.decrypt=trigger_restart_min_framework"});
  CHECK(boot.out == "demo.home uid=10000 home core\ndemo.home < zygote64 10000:10000\n");
}

TEST_CASE("the example service reports the phases") {
  const Boot boot = Device().boot(R"(
    booted
    service call boot_timer phases | cut -d' ' -f1 | xargs
    service call boot_timer what
    getprop sys.boot_timer.total_ms | grep -c '^[0-9]*\.[0-9]$')");
  CHECK(boot.out == "480 500 550 600 1000\nservice: the only call is: phases\n1\n");
}

TEST_CASE("a persistent app or home is restarted and another app is not") {
  const Boot boot = Device().boot(R"(
    booted
    service call activity start demo.notes >/dev/null
    for app in demo.notes demo.statusbar demo.home; do
      poll running $app
      old=$(pid $app)
      service call activity kill $app; poll gone $old
    done
    poll running demo.statusbar; poll running demo.home
    service call activity processes | cut -d' ' -f1,4
    service call activity start demo.none)");
  CHECK(boot.out ==
        "demo.home running\ndemo.statusbar running\nservice: 'demo.none' is not installed\n");
  CHECK(boot.logged("activity: started demo.statusbar").size() == 2);
  CHECK(boot.only({"sys.boot_completed=1", "exit zygote 9"}) == Strings{"sys.boot_completed=1"});
}

TEST_CASE("the boot does not complete until home has attached") {
  const Device device;
  const std::string home = "/system/priv-app/Home/manifest.conf";
  std::string script = "poll running demo.statusbar\n";
  std::string reason;
  SUBCASE("there is none") {
    device.remove(home);
    reason = "no installed app is marked 'home'";
  }
  SUBCASE("it cannot be loaded") {
    device.write(home, "package demo.home\nentry /none.so\nhome\n");
    script += "waiting() { service call activity processes | grep -q restarting; }; poll waiting";
    reason = "demo.home: cannot load '/none.so'";
  }
  SUBCASE("it hangs") {
    device.write(home, "package demo.home\nentry /system/lib64/libstuck.so\nhome\n");
    script += "poll gone $(pid demo.home)";
    reason = "killing demo.home, which did not attach in time";
  }
  const Boot boot = device.boot(script);
  CHECK_CONTAINS(boot.log, reason);
  CHECK(boot.only({"sys.boot_completed=1"}).empty());
}

TEST_CASE("the power service reboots and shuts down through init") {
  const Boot reboot =
      Device().boot("booted; su shell -c 'service call power reboot bootloader'; sleep 60");
  const Strings order{"sys.powerctl=reboot,bootloader", "reboot bootloader"};
  CHECK(reboot.only(order) == order);
  CHECK(reboot.status == 0);

  const Boot shutdown = Device().boot("booted; service call power shutdown battery; sleep 60");
  CHECK(shutdown.only({"sys.powerctl=shutdown,battery", "reboot "}).size() == 2);
}

TEST_CASE("the watchdog kills a system_server whose service is stuck and spares an idle one") {
  const Device device;
  device.append(kManifest, "other witness" + kWitness);
  const std::string timeout = "rczygote.watchdog.timeout_ms=1500";

  const Boot call = device.boot(R"(
    booted; sleep 3.5; getprop init.svc.zygote
    setprop test.hang_at call; service call witness hello 2>/dev/null
    )" + kAwaitCrash,
                                {timeout});
  CHECK(call.out == "running\n");
  CHECK(call.logged("watchdog: killing system_server: ") ==
        Strings{"stuck for 1500 ms in a call of service witness"});

  const Boot phase = device.boot(kAwaitCrash, {timeout, "test.hang_at=550"});
  CHECK_CONTAINS(phase.log, "stuck for 1500 ms in boot phase 550 of service witness");
}

}  // namespace
}  // namespace rc::test
