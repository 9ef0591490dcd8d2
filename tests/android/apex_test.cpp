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
  CHECK(vm::apexScripts(imageIn(root).root, 34) ==
        Strings{"/apex/a/etc/x.33rc", "/apex/b/etc/init.rc"});
  CHECK(vm::apexScripts(imageIn(root).root, 30) ==
        Strings{"/apex/a/etc/x.rc", "/apex/b/etc/init.rc"});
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
