#include <sys/stat.h>

#include "android/fixtures.h"
#include "selinux/app_labels.h"
#include "selinux/compiled_contexts.h"
#include "selinux/labels.h"
#include "selinux/policy.h"
#include "support/files.h"
#include "support/paths.h"

namespace rc::test {
namespace {

constexpr const char* kSecilc = "/usr/bin/secilc";
constexpr const char* kGetfattr = "/usr/bin/getfattr";
constexpr const char* kWithSelinux = "security=selinux";

std::string policyFile(const std::string& name) {
  return must(readFile(sourcePath("testdata/selinux/" + name)));
}

void addContexts(const Guest& guest) {
  if (!exists(kSecilc) || !exists(kGetfattr)) skip("secilc or attr is not installed");
  for (const std::string name : {"file_contexts", "property_contexts"})
    guest.write("/system/etc/selinux/plat_" + name, policyFile(name));
}

void addCompiledPolicy(const Guest& guest) {
  addContexts(guest);
  const Finished compiled =
      run({kSecilc, "-c", "30", "-o", guest.scratch().path("source/sepolicy"), "-f",
           guest.scratch().path("unused"), sourcePath("testdata/selinux/policy.cil")});
  REQUIRE_MESSAGE(compiled.status == 0, compiled.err);
}

constexpr const char* kAsShell = "  seclabel u:r:shell:s0";
constexpr const char* kProbe =
    "cat /sys/fs/selinux/enforce; echo; setprop closed 1 2>/dev/null; echo \"set=$(getprop "
    "closed)\"";

}  // namespace

TEST_CASE("a precompiled policy is used only with the system that it was made for") {
  const Scratch root;
  const auto find = [&] { return must(selinux::findPolicy(root.path("."))); };
  CHECK(!find());
  const std::string precompiled = "./vendor/etc/selinux/precompiled_sepolicy";
  root.write(precompiled, "");
  root.write(precompiled + ".plat_sepolicy_and_mapping.sha256", "abc\n");
  root.write("system/etc/selinux/plat_sepolicy.cil", "");
  root.write("system/etc/selinux/plat_sepolicy_and_mapping.sha256", "abc\n");
  CHECK(find()->binary == root.path(precompiled));

  root.write("product/etc/selinux/product_sepolicy_and_mapping.sha256", "new\n");
  CHECK_CONTAINS(errorOf(selinux::findPolicy(root.path("."))), "plat_sepolicy_vers.txt");
  root.write("vendor/etc/selinux/plat_sepolicy_vers.txt", "30.0\n");
  root.write("vendor/etc/selinux/vendor_sepolicy.cil", "");
  CHECK(find()->parts == Strings{root.path("./system/etc/selinux/plat_sepolicy.cil"),
                                 root.path("./system/etc/selinux/mapping/30.0.cil"),
                                 root.path("./vendor/etc/selinux/vendor_sepolicy.cil")});
}

TEST_CASE("a file's context comes from the last partition and the most specific name") {
  const Scratch root;
  const Strings files = {
      root.write("plat", "/dev(/.*)? u:o:device:s0\n/dev/block/by-name/boot u:o:boot:s0\n"),
      root.path("absent"), root.write("vendor", "/dev/modem.* -c u:o:modem:s0\n")};
  const selinux::Labels labels(files, failOnWarning);
  CHECK(labels.lookup("/dev/modem0", S_IFCHR) == "u:o:modem:s0");
  CHECK(labels.lookup("/dev/modem0", S_IFDIR) == "u:o:device:s0");
  CHECK(labels.lookup("/dev/block/sda1", S_IFBLK, Strings{"/dev/block/by-name/boot"}) ==
        "u:o:boot:s0");
  CHECK(labels.lookup("/data", S_IFDIR).empty());
}

TEST_CASE("Android 7's compiled contexts are read, unless they are damaged") {
  const auto number = [](uint32_t value) {
    return std::string(reinterpret_cast<const char*>(&value), sizeof value);
  };
  const auto text = [&](const std::string& words) {
    return cat(number(static_cast<uint32_t>(words.size() + 1)), words, '\0');
  };
  const auto entry = [&](const char* context, const char* expression, uint32_t type) {
    return cat(text(context), text(expression), number(type), number(0), number(1), number(4),
               text("compiled"), text("study"));
  };
  const std::string bytes = cat(number(0xf97cff8a), number(4), text("8.38"), number(1), number(4),
                                "/dev", '\0', number(2), entry("u:o:device:s0", "/dev(/.*)?", 0),
                                entry("u:o:modem:s0", "/dev/modem.*", S_IFCHR));
  const Scratch root;
  const selinux::Labels labels(Strings{root.write("file_contexts.bin", bytes)}, failOnWarning);
  CHECK(labels.lookup("/dev/modem0", S_IFCHR) == "u:o:modem:s0");
  CHECK(labels.lookup("/dev/modem0", S_IFDIR) == "u:o:device:s0");

  for (size_t size = 0; size < bytes.size(); ++size)
    CHECK(!selinux::decompileContexts(bytes.substr(0, size)));
}

TEST_CASE("on a kernel an init of API 22 takes its domain by setcon, and then opens its socket") {
  const Guest guest("");
  addCompiledPolicy(guest);
  guest.write("/system/build.prop", "ro.build.version.sdk=22\n");
  guest.write("/init.rc", R"(
on early-init
    setcon u:r:init:s0
on late-init
    start drive
service drive /system/bin/sh /system/etc/drive.sh
    oneshot
)");
  guest.drive(R"(
context() { tr -d '\0' <"/proc/$1/attr/current"; echo; }
context 1; context $$
setprop open.a 1; getprop open.a)");
  guest.write("/property_contexts", "* u:object_r:open_prop:s0\n");
  expectOutput(guest, {"u:r:init:s0", "u:r:init:s0", "1"}, kWithSelinux);
}

TEST_CASE("an application's data is labelled by the most specific line of seapp_contexts") {
  const selinux::AppLabels labels(R"(# type=comment
isSystemServer=true domain=system_server type=server
user=_app domain=untrusted type=old levelFrom=user
user=_app minTargetSdkVersion=28 type=new levelFrom=all
user=_app isPrivApp=true name=com.priv.* type=privileged level=s1
user=_app seinfo=platform domain=typeless
user=_app fromRunAs=true type=debugged
user=system seinfo=platform type=systems)",
                                  R"(com.old 10001 0 /d default:targetSdkVersion=27 none
com.new 10300 0 /d platform:targetSdkVersion=30 none
com.priv.a 10002 0 /d default:privapp:targetSdkVersion=30 none
settings 1000 0 /d platform:privapp none
phone 1001 0 /d platform none)",
                                  35);
  const auto contextOf = [&](const std::string& path) {
    return labels.contextOf(selinux::packageOwning(path).value(), "u:o:plain:s0");
  };
  CHECK(must(contextOf("/data/data/com.old")) == "u:o:old:s0:c512,c768");
  CHECK(must(contextOf("/data/user_de/10/com.new/a/b")) == "u:o:new:s0:c44,c257,c522,c768");
  CHECK(must(contextOf("/data/misc_ce/0/sdksandbox/com.priv.a")) == "u:o:privileged:s1");
  CHECK(must(contextOf("/mnt/expand/card/user/0/settings")) == "u:o:systems:s0");
  CHECK(must(contextOf("/data/data/phone")) == "u:o:plain:s0");
  CHECK_CONTAINS(errorOf(contextOf("/data/data/gone")), "packages.list has no 'gone'");
  CHECK(!selinux::packageOwning("/data/user/0"));
  CHECK(!selinux::packageOwning("/data/database/a"));
}

TEST_CASE("on a kernel restorecon passes over the trees whose contexts have not changed") {
  constexpr std::string_view kScript = R"(
on init
    mkdir /dev/block
    mount devtmpfs devtmpfs /dev/block
    mount ext4 /dev/block/nvme0n1 /data wait
on property:open.flag=*
    restorecon --recursive ${open.flag} ${open.path}
    setprop open.done 1
on property:open.flag=--data-data
    restorecon --recursive --force --data-data /data
    setprop open.done 2
)";
  constexpr std::string_view kHelpers = R"sh(cd /data
attribute() { /system/bin/getfattr --absolute-names --only-values -n security.$1 $2 2>/dev/null; }
label() { echo $(for file; do attribute selinux $file | cut -d: -f3; done); }
restore() { setprop open.done 0; setprop open.path $2; setprop open.flag $1; await open.done ${3:-1}; }
)sh";
  const Guest guest(kScript);
  addCompiledPolicy(guest);
  guest.write("/system/bin/getfattr", must(readFile(kGetfattr)), 0755);
  guest.write("/system/etc/selinux/plat_seapp_contexts", "user=_app type=app_data\n");
  const Strings disk = guest.addDisk();
  const auto expect = [&](std::string_view script, const Strings& output) {
    guest.drive(cat(kHelpers, script), kAsShell);
    expectOutput(guest, output, kWithSelinux, disk);
  };
  expect(R"sh(
mkdir -p same changed misc_ce/0 data/com.app system
touch same/a.vendor misc_ce/0/a.vendor data/com.app/a.vendor
echo "com.app 10001 0 /data/data/com.app default none" >system/packages.list
restore --skip-ce /data; label same/a.vendor misc_ce/0/a.vendor data/com.app/a.vendor
restore --recursive /data/misc_ce/0; label misc_ce/0/a.vendor
touch same/b.vendor
restore --recursive /data; restore --recursive /data/same; label same/b.vendor
restore --force /data; label same/b.vendor data/com.app/a.vendor
restore --data-data /data 2; label data data/com.app/a.vendor
touch same/c.vendor changed/a)sh",
         {"vendor_data unlabeled unlabeled", "vendor_data", "system_data", "vendor_data unlabeled",
          "system_data app_data"});

  const std::string added = "/vendor/etc/selinux/vendor_file_contexts";
  guest.write(added, "/data/changed/a u:object_r:vendor_data:s0\n");
  expect("restore --recursive /data; label changed/a same/c.vendor", {"vendor_data system_data"});

  // Older levels keep the SHA-1 of file_contexts, and only at the top.
  REQUIRE(::unlink(guest.scratch().path("source" + added).c_str()) == 0);
  guest.write("/system/build.prop", "ro.build.version.sdk=28\n");
  guest.write("/init.rc", kScript.substr(0, kScript.find("on property:open.flag=--")));
  expect(R"sh(
restore --recursive /data; touch same/d.vendor; restore --recursive /data
label same/c.vendor same/d.vendor
sum=$(sha1sum </system/etc/selinux/plat_file_contexts | cut -c-40)
attribute restorecon_last /data | od -An -tx1 | tr -d ' \n' | grep -cx $sum
restore --recursive /data/same; label same/d.vendor)sh",
         {"vendor_data system_data", "1", "vendor_data"});
}

TEST_CASE("on a kernel an enforcing policy labels and confines and refuses a forbidden setprop") {
  const Guest guest(cat(kUeventdService, R"(    seclabel u:r:ueventd:s0
service daemon /system/bin/daemon
    socket daemon stream 0666
    disabled
service unlabelled /system/bin/sleep 1000
on init
    start unlabelled
    mkdir /data/vendor
    mkdir /data/tree
    mkdir /data/later
    exec u:r:shell:s0 -- /system/bin/touch /data/a.vendor /data/b.vendor /data/tree/c.vendor /data/later/d.vendor
    restorecon /data/a.vendor
    restorecon_recursive /data/tree
    write /data/forbidden ""
)"));
  addCompiledPolicy(guest);
  guest.write("/system/bin/daemon",
              "#!/system/bin/sh\nsetprop open.domain $(cat /proc/self/attr/current)\nsleep 1000\n",
              0755);
  guest.write("/vendor/etc/init/board.rc", R"(
service board /system/bin/false
    seclabel u:r:daemon:s0
    onrestart write /data/vendor/restarted yes
    onrestart copy /data/vendor/restarted /data/vendor/copied
on late-init
    write /data/vendor/own yes
    write /data/forbidden yes
    mkdir /data/made.vendor
    setprop vendor.own yes
    setprop system.own yes
    start board
)");
  guest.write("/system/bin/getfattr", must(readFile(kGetfattr)), 0755);
  guest.drive(cat(kProbe, R"sh(
label() { for file; do /system/bin/getfattr --absolute-names --only-values -n security.selinux $file | cut -d: -f3; done; }
cut -d: -f3 /proc/1/attr/current /proc/$(getprop init.svc_debug_pid.ueventd)/attr/current
start unlabelled 2>/dev/null || echo refused
start daemon; await open.domain u:r:daemon:s0
stop daemon 2>/dev/null || echo refused
label /dev/mem /dev/socket/daemon /dev/socket/property_service /dev/__properties__/*:open_prop:*
label /data/vendor /data/a.vendor /data/b.vendor /data/tree/c.vendor /data/made.vendor
setprop selinux.restorecon_recursive /data/later; await selinux.restorecon_recursive /data/later
label /data/later/d.vendor
poll test -s /data/vendor/copied
echo "$(cat /data/vendor/own) [$(cat /data/forbidden)] $(getprop vendor.own) [$(getprop system.own)]")sh"),
              kAsShell);
  const std::string console =
      expectOutput(guest,
                   {"1", "set=", "init", "ueventd", "refused", "refused", "memory_device",
                    "daemon_socket", "property_socket", "open_prop", "vendor_data", "vendor_data",
                    "system_data", "vendor_data", "vendor_data", "vendor_data", "yes [] yes []"},
                   kWithSelinux);
  CHECK_CONTAINS(console,
                 "avc: denied { set } for property=closed scontext=u:r:shell:s0 "
                 "tcontext=u:object_r:default_prop:s0 tclass=property_service permissive=0");
  CHECK_CONTAINS(console, "the policy has no transition from u:r:init:s0 for '/system/bin/sleep'");
}

TEST_CASE("on a kernel init's answers follow a change of a boolean or of the mode") {
  const Guest guest("");
  addCompiledPolicy(guest);
  guest.drive(R"sh(cd /sys/fs/selinux
try() { setprop closed 1 2>/dev/null && echo allowed || echo refused; }
lenient() { echo $1 >booleans/lenient; echo 1 >commit_pending_bools; }
try; lenient 1; try; lenient 0; try
echo 0 >enforce; try; try; echo 1 >enforce; try)sh",
              kAsShell);
  const std::string console = expectOutput(
      guest, {"refused", "allowed", "refused", "allowed", "allowed", "refused"}, kWithSelinux);
  const std::string_view tolerated = "tclass=property_service permissive=1";
  REQUIRE(contains(console, tolerated));
  CHECK(console.find(tolerated) == console.rfind(tolerated));
}

TEST_CASE("on a kernel the vendor's properties and triggers and APEXes have vendor_init's rights") {
  const Guest guest(R"(
on init
    mkdir /data/vendor
    write /data/forbidden ""
    perform_apex_config
    setprop closed 1
    setprop open.door 1
)");
  addCompiledPolicy(guest);
  guest.write("/system/build.prop",
              "ro.actionable_compatible_property.enabled=true\nro.kept=system\n");
  guest.write("/vendor/build.prop", "ro.kept=vendor\nvendor.own=yes\n");
  guest.write("/vendor/etc/init/board.rc", R"(
on property:open.door=1 && property:closed=1
    setprop vendor.heard closed
on property:open.door=1 && property:ro.boot.unread=1
    setprop vendor.heard ${vendor.heard:-only}-open
)");
  guest.write("/apex/apex-info-list.xml", R"(<apex-info moduleName="hal" partition="VENDOR"/>)");
  guest.write("/apex/hal/etc/hal.rc", R"(
on late-init
    write /data/vendor/own yes
    write /data/forbidden yes
    setprop system.own yes
)");
  guest.drive(R"sh(
getprop ro.kept; getprop vendor.own; await vendor.heard only-open
echo "$(cat /data/vendor/own) [$(cat /data/forbidden)] [$(getprop system.own)]")sh",
              kAsShell);
  const std::string console = expectOutput(guest, {"system", "yes", "yes [] []"},
                                           cat(kWithSelinux, " loglevel=7 androidboot.unread=1"));
  CHECK_CONTAINS(console, "/vendor/build.prop:1: avc: denied { set } for property=ro.kept");
  CHECK_CONTAINS(console, "board.rc:2: the policy does not let vendor_init read 'closed'");
}

TEST_CASE("on a kernel a set that init could not ask about is not refused for good") {
  const Guest guest(R"(
on property:open.limit=*
    setrlimit nofile ${open.limit} 1024
    setprop open.limited ${open.limit}
)");
  addCompiledPolicy(guest);
  // The one descriptor that is left goes to the connection.
  guest.drive(R"sh(cd /sys/fs/selinux
echo 1 >booleans/lenient; echo 1 >commit_pending_bools
try() { setprop closed 1 2>/dev/null && echo allowed || echo refused; }
limit() { setprop open.limit $1; await open.limited $1; }
free=0; while [ -L /proc/1/fd/$free ]; do free=$((free + 1)); done
limit $((free + 1)); try; limit 1024; try)sh",
              kAsShell);
  expectOutput(guest, {"refused", "allowed"}, kWithSelinux);
}

TEST_CASE("on a kernel a split policy is compiled and permissive mode only logs") {
  const Guest guest("");
  addContexts(guest);
  guest.write("/system/bin/secilc", must(readFile(kSecilc)), 0755);
  guest.write("/system/etc/selinux/plat_sepolicy.cil", policyFile("policy.cil"));
  guest.write("/system/etc/selinux/mapping/202504.cil", "(type mapped)");
  guest.write("/vendor/etc/selinux/plat_sepolicy_vers.txt", "202504\n");
  guest.write("/vendor/etc/selinux/vendor_sepolicy.cil", "(type hal) (roletype r hal)");
  guest.drive(kProbe, "  seclabel u:r:hal:s0");
  CHECK_CONTAINS(
      expectOutput(guest, {"0", "set=1"},
                   cat(kWithSelinux, " androidboot.selinux=permissive -- selinux_setup")),
      "scontext=u:r:hal:s0 tcontext=u:object_r:default_prop:s0 tclass=property_service "
      "permissive=1");
}

TEST_CASE("on a kernel an old level's script changes the mode and a boolean and init's domain") {
  const Guest guest("");
  addCompiledPolicy(guest);
  guest.write("/system/build.prop", "ro.build.version.sdk=22\n");
  guest.write("/init.rc", R"(
on init
    setenforce 0
    setsebool lenient true
    setcon u:r:daemon:s0
    start report
service report /system/bin/sh /report.sh
    seclabel u:r:shell:s0
)");
  guest.write("/report.sh", R"sh(cd /sys/fs/selinux
echo "<3>now $(cat enforce), $(cat booleans/lenient), $(cat /proc/1/attr/current)" >/dev/kmsg
setprop sys.powerctl shutdown)sh");
  CHECK_CONTAINS(guest.boot(kWithSelinux), "now 0, 1 1, u:r:daemon:s0");
}

TEST_CASE("on a kernel a bad policy ends the boot unless the kernel has no SELinux") {
  const Guest guest("on init\n  restorecon_recursive /data\n");
  guest.write("/sepolicy", "not a policy");
  guest.drive("setprop closed 1; getprop closed", kAsShell);
  const std::string refused = guest.boot(kWithSelinux);
  CHECK_CONTAINS(refused, "the kernel refuses '/sepolicy'");
  CHECK_CONTAINS(refused, "Restarting system with command 'bootloader'");
  const std::string skipped = expectOutput(guest, {"1"}, "selinux=0");
  CHECK_CONTAINS(skipped, "policy is not loaded");
  CHECK(!contains(skipped, "failed"));
}

}  // namespace rc::test
