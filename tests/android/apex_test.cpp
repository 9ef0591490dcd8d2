#include "vm/apex.h"

#include "android/fixtures.h"
#include "harness/sandbox.h"

namespace rc::test {

TEST_CASE("an APEX's script is the one for the highest level that init has") {
  const Scratch root;
  for (const char* name : {"a/etc/x.rc", "a/etc/x.33rc", "a/etc/x.35rc", "a/etc/y.40rc",
                           "a/etc/z.src", "a@1/etc/x.rc", "b/etc/init.rc", "b/etc/sub.rc/x.rc"}) {
    root.write(cat("apex/", name), "");
  }
  const auto pathsAt = [&](int api, const char* codename = "REL") {
    property::Store properties;
    properties.assign("ro.build.version.codename", codename);
    Strings paths;
    for (const auto& script : vm::apexScripts(imageIn(root).root, {api}, properties))
      paths.push_back(script.path);
    return paths;
  };
  CHECK(pathsAt(34) == Strings{"/apex/a/etc/x.33rc", "/apex/b/etc/init.rc"});
  CHECK(pathsAt(30) == Strings{"/apex/a/etc/x.rc", "/apex/b/etc/init.rc"});
  CHECK(pathsAt(35) == Strings{"/apex/a/etc/x.35rc", "/apex/b/etc/init.rc"});
  CHECK(pathsAt(35, "Baklava") ==
        Strings{"/apex/a/etc/x.35rc", "/apex/a/etc/y.40rc", "/apex/b/etc/init.rc"});
}

TEST_CASE("only a vendor's APEX has actions and overrides the vendor's services") {
  const Scratch root;
  root.write("system/etc/init/hw/init.rc", R"(
on late-init
    perform_apex_config
    trigger loaded
    start hal
)");
  root.write("vendor/etc/init/hal.rc", "service hal /bin/built-in\n");
  root.write("imported.rc", "on loaded\n  setprop from.import 1\n");
  for (const std::string name : {"board", "mainline", "moved", "odm"}) {
    root.write(cat("apex/", name, "/etc/init.rc"),
               cat("import /imported.rc\non loaded\n  setprop from.", name, " 1\n",
                   "service hal /bin/", name, "\n  override\n"));
  }
  root.write("apex/apex-info-list.xml", R"(<?xml version="1.0" encoding="utf-8"?>
<apex-info-list>
  <apex-info moduleName="board" modulePath="/data/apex/b" preinstalledModulePath="/vendor/apex/b">
  </apex-info>
  <apex-info moduleName="mainline" modulePath="/vendor/m" preinstalledModulePath="/system/apex/m"/>
  <apex-info moduleName="moved" preinstalledModulePath="/vendor/apex/m" partition="SYSTEM"/>
  <apex-info partition="ODM"
      moduleName="odm"/>
</apex-info-list>)");
  const auto simulate = [&](const char* api) {
    const Finished boot =
        run({tool("rcexec"), "--simulate", "--verbose", "--api", api, "--root", root.path()});
    return boot.out + boot.err;
  };
  const auto heard = [](const std::string& log) {
    Strings names;
    for (const char* name : {"board", "import", "mainline", "moved", "odm"}) {
      if (contains(log, cat("setprop from.", name))) names.emplace_back(name);
    }
    return names;
  };
  const std::string log = simulate("34");
  CHECK(heard(log) == Strings{"board", "odm"});
  CHECK_CONTAINS(log, "/apex/mainline/etc/init.rc:2: init drops this action");
  CHECK_CONTAINS(log, "/apex/board/etc/init.rc:1: the script of an APEX cannot import");
  CHECK_CONTAINS(log, "/apex/mainline/etc/init.rc:4: 'override' cannot cross");
  CHECK(!contains(log, "/apex/board/etc/init.rc:4: 'override'"));
  CHECK(heard(simulate("33")).empty());
}

TEST_CASE("on a kernel Android 12's init binds the flattened APEXes and describes the machine") {
  const Guest guest("");
  guest.write("/system/build.prop", "ro.build.version.sdk=31\nro.oem_unlock_supported=1\n");
  guest.scratch().folder("source/apex");
  guest.write("/system/apex/art.debug/apex_manifest.pb", "\n\007com.art\020\002\060\001*\002v&");
  guest.write("/system/apex/broken/apex_manifest.pb", "\n\177com");
  guest.write("/vendor/apex/escaping/apex_manifest.pb", "\n\006../dev");
  guest.drive(R"(
ls -1 /apex /apex/com.art | grep -v :
grep -o 'moduleName.* isFactory' /apex/apex-info-list.xml
cat /proc/sys/kernel/kptr_restrict
for name in ro.boot.flash.locked ro.boot.avb_version ro.gsid.image_running; do getprop $name; done
mount -t tmpfs tmpfs /sys/class; mkdir -p /sys/class/udc/late.dwc3
setprop wakes.init 1; await sys.usb.controller late.dwc3)");
  const char* element = R"(moduleName="com.art" modulePath="/system/apex/art.debug" )"
                        R"(preinstalledModulePath="/system/apex/art.debug" versionCode="2" )"
                        R"(versionName="v&#38;" isFactory)";
  const std::string console = expectOutput(
      guest,
      {"apex-info-list.xml", "com.art", "", "apex_manifest.pb", element, "2", "0", "1.1", "0"},
      "androidboot.verifiedbootstate=orange INIT_AVB_VERSION=1.1");
  CHECK_CONTAINS(console, "'/system/apex/broken/apex_manifest.pb' is corrupt");
  CHECK_CONTAINS(console, "gives the name '../dev'");
}

TEST_CASE("on a kernel Android 14 keeps the flattened APEXes that were bound early") {
  const Guest guest(R"(
on early-init
    mkdir /apex/com.flat
    mount none /system/apex/com.flat /apex/com.flat bind
on late-init
    enter_default_mount_ns
    perform_apex_config
)");
  guest.write("/system/build.prop", "ro.build.version.sdk=34\n");
  guest.write("/system/apex/com.flat/content", "");
  guest.scratch().folder("source/apex");
  guest.drive("ls /apex/com.flat");
  expectOutput(guest, {"content"});
}

TEST_CASE("on a kernel APEXes are loaded in the default mount namespace only") {
  const Guest guest(R"rc(
service early /system/bin/sh -c "setprop early.sees ${early.sees:-mounts:}$$(grep -c com.media /proc/mounts)"
    oneshot
service media /system/bin/setprop media built-in
    updatable
    oneshot
on late-init
    perform_apex_config --bootstrap
    enter_default_mount_ns
    mkdir /apex/com.media
    mount none /packages/media /apex/com.media bind
    exec_start early
    start media
    mkdir /data/misc
    mkdir /data/misc/apexdata
    perform_apex_config
    exec_start early
)rc");
  guest.scratch().folder("source/apex");
  guest.scratch().folder("source/linkerconfig");
  for (const char* suffix : {"rc", "34rc", "99rc"}) {
    guest.write(
        cat("/packages/media/etc/init.", suffix),
        cat("service media /system/bin/setprop media ", suffix, "\n  override\n  oneshot\n"));
  }
  guest.write("/system/bin/linkerconfig", "#!/system/bin/sh\nls /apex/com.media >$2/made\n", 0755);
  guest.drive(R"(
await media 34rc
getprop early.sees
grep -c com.media /proc/mounts
cat /linkerconfig/made
stat -c '%a %g' /data/misc/apexdata/com.media)");
  CHECK_CONTAINS(expectOutput(guest, {"mounts:00", "1", "etc", "771 1000"}),
                 "it will start once the APEXes are loaded");
}

TEST_CASE("bootchart samples the processes until it is stopped") {
  const SandboxImage image(R"(
on init
    bootchart start
    mkdir /data/bootchart
    write /data/bootchart/enabled 1
    bootchart start
on property:enough=1
    bootchart stop
)");
  CHECK(image.ask(R"sh(cd /data/bootchart
twice() { [ "$(grep -c '^cpu ' proc_stat.log)" -ge 2 ]; }
poll twice
poll grep -q '^[0-9]* (/system/bin/sh) ' proc_ps.log
setprop enough 1
still() { before=$(wc -c <proc_ps.log); sleep 0.5; [ "$before" = "$(wc -c <proc_ps.log)" ]; }
poll still
head -1 header
head -1 proc_diskstats.log | grep -cx '[0-9][0-9]*')sh") ==
        Strings{"version = Android init 0.8", "1"});
}

}  // namespace rc::test
