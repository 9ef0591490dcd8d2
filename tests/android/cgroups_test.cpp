#include "android/fixtures.h"
#include "cgroups/task_profiles.h"
#include "language/service_config.h"

namespace rc::test {
namespace {

constexpr std::string_view kEscaper = R"(
service escaper /system/bin/sh -c "setsid sh -c 'setprop escaped $$$$; exec sleep 1000' & wait"
    user system
on late-init
    start escaper
)";

/// Needs $root, where the services' groups are.
constexpr std::string_view kStopEscaper = R"sh(
has_escaped() { [ -n "$(getprop escaped)" ]; }
poll has_escaped
group=$root/uid_1000/pid_$(getprop init.svc_debug_pid.escaper)
grep -cx "$(getprop escaped)" $group/cgroup.procs
stop escaper
poll test ! -e /proc/"$(getprop escaped)"
poll test ! -e $group
)sh";

constexpr std::string_view kReaderWithDepth =
    "/dev/cgroup_info/cgroup.rc ACgroupController_getMaxActivationDepth";

}  // namespace

TEST_CASE("the vendor's cgroups and profiles overrule the system's") {
  const Scratch root;
  root.write("system/etc/cgroups.json", R"({"Cgroups": [{"Controller": "cpu", "Path": "/dev/a"}],
    "Cgroups2": {"Path": "/sys/fs/cgroup", "Controllers": [{"Controller": "freezer", "Path": "."}]}})");
  root.write(
      "vendor/etc/cgroups.json",
      R"({"Cgroups": [{"Controller": "cpu", "Path": "/dev/b", "Mode": "0750", "UID": "system"}]})");
  root.write("system/etc/task_profiles/cgroups_29.json", "{ broken");
  Strings warnings;
  const auto hierarchies = cgroups::Hierarchies::read(imageIn(root), "29", collectIn(warnings));
  CHECK(hierarchies.all().at("cpu").path == "/dev/b");
  CHECK(hierarchies.all().at("cpu").mode == 0750);
  CHECK(hierarchies.all().at("cpu").user == language::Id{1000});
  CHECK(hierarchies.all().at("freezer").path == "/sys/fs/cgroup");
  CHECK(hierarchies.describe().size() == 8 + 3 * 56);
  REQUIRE(warnings.size() == 1);
  CHECK_CONTAINS(warnings[0], "cgroups_29.json is ignored");

  root.write("system/etc/task_profiles.json",
             R"({"Profiles": [{"Name": "A", "Actions": [{"Name": "Old"}]}],
    "AggregateProfiles": [{"Name": "All", "Profiles": ["A"]}, {"Name": "Loop", "Profiles": ["Loop"]}]})");
  root.write(
      "vendor/etc/task_profiles.json",
      R"({"Profiles": [{"Name": "A", "Actions": [{"Name": "New", "Params": {"Slack": 5}}]}]})");
  const auto profiles = cgroups::TaskProfiles::read(imageIn(root).root, "", failOnWarning);
  const auto actions = must(profiles.actionsOf("All"));
  REQUIRE(actions.size() == 1);
  CHECK(actions[0].name == "New");
  CHECK(actions[0]["Slack"] == "5");
  CHECK_CONTAINS(errorOf(profiles.actionsOf("Loop")), "holds itself");
  CHECK_CONTAINS(errorOf(profiles.actionsOf("B")), "no task profile is named 'B'");
}

TEST_CASE("the JSON files may have comments and last commas but no endless nesting") {
  const Scratch root;
  root.write("system/etc/cgroups.json", R"(// A "comment
{"Cgroups": [ /* [ */ {"Controller": "cpu", "Path": "/dev//a\"/*,]", }, // ]
]} /* end */)");
  root.write("vendor/etc/cgroups.json", std::string(1'000'000, '['));
  Strings warnings;
  const auto hierarchies = cgroups::Hierarchies::read(imageIn(root), "", collectIn(warnings));
  CHECK(hierarchies.all().at("cpu").path == "/dev//a\"/*,]");
  CHECK(warnings == Strings{"/vendor/etc/cgroups.json is ignored: it is nested more than 64 deep"});
}

TEST_CASE("the image's libraries say what cgroup.rc is to hold") {
  using Records = cgroups::Release::Records;
  const Scratch root;
  const auto recordsAt = [&](int api) { return cgroups::Release::of(imageIn(root, api)).records; };
  CHECK(recordsAt(35) == Records::Plain);
  CHECK(recordsAt(36) == Records::None);
  root.write("system/lib/libcgrouprc.so", "/dev/cgroup_info/cgroup.rc");
  CHECK(recordsAt(35) == Records::Plain);
  root.write("system/lib/libcgrouprc.so", kReaderWithDepth);
  CHECK(recordsAt(35) == Records::WithDepth);
  root.write("system/lib64/libcgrouprc.so", "ACgroupController_getMaxActivationDepth");
  CHECK(recordsAt(35) == Records::None);
  CHECK(!cgroups::Release::of(imageIn(root, 35)).isolatesApps);

  root.write("system/etc/cgroups.json", R"({"Cgroups": [
    {"Controller": "cpu", "Path": "/dev/a", "Optional": true, "MaxActivationDepth": 3}]})");
  const std::string bytes =
      cgroups::Hierarchies::read(imageIn(root), "", failOnWarning).describe(Records::WithDepth);
  REQUIRE(bytes.size() == 8 + 60);
  CHECK(bytes.substr(8, 16) == std::string("\1\0\0\0\4\0\0\0\3\0\0\0cpu\0", 16));
  CHECK(bytes.substr(36, 7) == std::string("/dev/a\0", 7));
}

TEST_CASE("from API 33 a writepid to a stock cgroup is a task profile") {
  const auto processAt = [](int api) {
    const std::vector<std::string_view> words = {"writepid", "/dev/stune/top-app/tasks", "/pid"};
    language::ServiceConfig config;
    REQUIRE(config.apply(language::Op::Writepid, {words, {}}, {api}));
    return config.process;
  };
  CHECK(processAt(32).pidFiles.size() == 2);
  CHECK(processAt(33).pidFiles == Strings{"/pid"});
  CHECK(processAt(33).taskProfiles == Strings{"MaxPerformance"});
}

TEST_CASE("on a kernel Android 15's system server can make groups that go with zygote") {
  const Guest guest(R"(
service zygote /system/bin/sleep 1000
    disabled
service app /system/bin/sleep 1000
    user 10001
    disabled
service system_server /system/bin/sh /mover.sh
    user system
    group system
    oneshot
    disabled
)");
  guest.write("/system/build.prop", "ro.build.version.sdk=35\n");
  guest.write("/system/lib64/libcgrouprc.so", kReaderWithDepth);
  guest.write("/system/lib64/libprocessgroup.so", "%s/system/uid_%u");
  guest.write("/system/etc/cgroups.json", R"({"Cgroups2": {
    "Path": "/sys/fs/cgroup", "Mode": "0775", "UID": "system", "GID": "system", "Controllers": [
      {"Controller": "memory", "Path": ".", "NeedsActivation": true, "MaxActivationDepth": 2},
      {"Controller": "pids", "Path": ".", "NeedsActivation": true}]}})");
  guest.write("/mover.sh", R"sh(group=/sys/fs/cgroup/apps/uid_99000/pid_1
mkdir -p $group && getprop init.svc_debug_pid.app >$group/cgroup.procs && setprop moved 1)sh");
  guest.drive(R"sh(cd /sys/fs/cgroup
start zygote; start app; app=$(getprop init.svc_debug_pid.app)
poll grep -q apps/uid_10001/pid_ /proc/$app/cgroup
stat -c '%a %u %g' cgroup.procs apps/cgroup.procs system/uid_0/pid_$$/cgroup.freeze
cat apps/cgroup.subtree_control system/uid_0/cgroup.subtree_control
wc -c </dev/cgroup_info/cgroup.rc
start system_server; await moved 1; cat /proc/$app/cgroup
mkdir -p apps/uid_10002/pid_1
stop zygote; poll test ! -e apps/uid_10002
ls -d1 apps/uid_*/pid_* | sed "s/_$app$/_APP/")sh");
  expectOutput(guest, {"775 1000 1000", "775 1000 1000", "775 1000 1000", "memory pids", "pids",
                       cat(8 + 3 * 60), "0::/apps/uid_99000/pid_1", "apps/uid_10001/pid_APP",
                       "apps/uid_99000/pid_1"});
}

TEST_CASE("on a kernel stopping a service kills and awaits a child that left its process group") {
  const Guest guest(kEscaper);
  // A process that the version 1 freezer holds does not die until it is thawed.
  guest.drive(cat("root=/dev/cgroup2", kStopEscaper, R"sh(
cd $root/uid_0/pid_$$; cat memory.max memory.low
mkdir /dev/freezer; mount -t cgroup -o freezer none /dev/freezer; cd /dev/freezer; mkdir held
setprop escaped ""; start escaper; poll has_escaped
getprop escaped >held/cgroup.procs; echo FROZEN >held/freezer.state
poll grep -q FROZEN held/freezer.state
now() { cut -d' ' -f1 /proc/uptime | tr -d .; }
began=$(now); stop escaper; await init.svc.escaper stopped
[ $(($(now) - began)) -ge 220 ] && echo waited
echo THAWED >held/freezer.state; poll test ! -e /proc/"$(getprop escaped)")sh"),
              "  memcg.limit_in_bytes 67108864\n  memcg.soft_limit_in_bytes 8388608");
  const std::string console = expectOutput(guest, {"1", "67108864", "8388608", "waited"});
  const std::string_view gaveUp = "a process of service 'escaper' has not died";
  CHECK_CONTAINS(console, gaveUp);
  CHECK(console.find(gaveUp) == console.rfind(gaveUp));
}

TEST_CASE("on a kernel Android 11's cgroups are mounted and profiles and limits apply") {
  const Guest guest(cat(kEscaper, "on init\n  mkdir /dev/cpuctl/low\n  setprop limit 33554432\n"));
  guest.write("/system/build.prop", "ro.build.version.sdk=30\n");
  guest.write("/system/etc/cgroups.json", R"({"Cgroups": [
    {"Controller": "cpu", "Path": "/dev/cpuctl", "Mode": "0750", "UID": "system", "GID": "radio"},
    {"Controller": "cpuacct", "Path": "/acct", "Mode": "0555"},
    {"Controller": "memory", "Path": "/dev/memcg"},
    {"Controller": "schedtune", "Path": "/dev/stune"}]})");
  guest.write("/system/etc/task_profiles.json", R"({
    "Attributes": [{"Name": "Shares", "Controller": "cpu", "File": "cpu.shares"}],
    "Profiles": [
      {"Name": "Low", "Actions": [
        {"Name": "JoinCgroup", "Params": {"Controller": "cpu", "Path": "low"}},
        {"Name": "SetAttribute", "Params": {"Name": "Shares", "Value": "52"}}]},
      {"Name": "Lazy", "Actions": [{"Name": "SetTimerSlack", "Params": {"Slack": "40000000"}}]}],
    "AggregateProfiles": [{"Name": "Background", "Profiles": ["Low", "Lazy"]}]})");
  guest.drive(cat("root=/acct", kStopEscaper, R"(
stat -c '%a %u %g' /dev/cpuctl /dev/cgroup_info/cgroup.rc
grep -o ':cpu:.*' /proc/self/cgroup
cat /dev/cpuctl/low/cpu.shares /proc/self/timerslack_ns
cd /dev/memcg/apps/uid_0/pid_$$ 2>/dev/null && cat memory.limit_in_bytes memory.swappiness)"),
              "  task_profiles Background Absent\n  memcg.limit_percent 50\n"
              "  memcg.limit_property limit\n"
              "  memcg.swappiness 7");
  const std::string console = guest.boot();
  Strings expected = {"1", "555 0 0", "644 0 0", ":cpu:/low", "52", "40000000"};
  // Debian 13's kernel has the memory controller only in version 2.
  if (contains(console, "Unknown subsys name 'memory'")) {
    CHECK_CONTAINS(console, "there is no memory cgroup for its memcg options");
  } else {
    expected.insert(expected.end(), {"33554432", "7"});
  }
  CHECK_MESSAGE(guest.output() == expected, console);
  CHECK_CONTAINS(console, "cannot mount the cgroup 'schedtune'");
  CHECK_CONTAINS(console, "no task profile is named 'Absent'");
}

}  // namespace rc::test
